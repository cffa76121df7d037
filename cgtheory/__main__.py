from cgtheory.cli import main

main()
