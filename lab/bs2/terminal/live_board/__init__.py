"""The live board that `bs2 run` shows at a terminal."""
