# Logs each line of stdin through one of Python's rotating handlers:  python3 log_with.py size|time
import logging.handlers
import sys

if sys.argv[1] == "size":
    handler = logging.handlers.RotatingFileHandler("app.log", maxBytes=2000, backupCount=50)
else:
    handler = logging.handlers.TimedRotatingFileHandler("app.log", when="S", backupCount=50)
logging.basicConfig(handlers=[handler], format="%(message)s", level=logging.INFO)

for line in sys.stdin:
    logging.info(line.rstrip("\n"))
    print("logged", flush=True)
