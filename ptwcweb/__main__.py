from ptwcweb.cli import main

main()
