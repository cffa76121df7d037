"""The bookkeeping around the loop: counting, checking, recording and explaining a run."""
