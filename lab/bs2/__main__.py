from bs2.cli import main

main()
