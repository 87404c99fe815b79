from crewroute.cli.app import program

program()
