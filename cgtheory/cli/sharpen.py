"""`cgtheory sharpen`"""

from __future__ import annotations

from cgtheory.cli import options
from cgtheory.cli.options import Format


def command(
    method: options.Method = None,
    beta: options.Beta = None,
    direction: options.Direction = None,
    given: options.Given = None,
    line_search: options.LineSearch = None,
    sigma: options.Sigma = None,
    delta: options.Delta = None,
    restart: options.Restart = None,
    assignments: options.Set = None,
    seed: options.Seed = 0,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Find the best constant of sufficient descent.

    Gives the largest provable c in g@d <= -c*(g@g), beside the worst value that a run attains.
    """
    from cgtheory.base.files import check_writable
    from cgtheory.cli import build
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.verdicts.sharpness import (
        sharpness_blocks,
        sharpness_document,
        sharpness_rows,
    )
    from cgtheory.verifier import request
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.sharpening import sharpen_subject

    if output is not None:
        check_writable(output)
    settings = build.settings(line_search, sigma, delta, restart, assignments)
    named = build.name_or_solver(method, beta, direction, settings, given)
    subject = request.subject_of(named, {**settings, "given": given or ()}, at_values=True)
    request.claims_of("standard/descent", subject)  # Refuses a condition that nothing uses.
    with build.blaming_user_code():
        result = sharpen_subject(subject, Options(seed=seed))
    deliver(
        form,
        output,
        blocks=lambda: sharpness_blocks(result),
        document=lambda: sharpness_document(result),
        table=lambda: sharpness_rows(result),
    )
