from staffing._cli.main import main

main()
