from crewroute.cli.app import main

main()
