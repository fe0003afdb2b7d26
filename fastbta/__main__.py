"""Where the `fastbta` command starts, and `python -m fastbta` too."""

import gc
import os
import signal
import sys

INTERRUPTED, TERMINATED = 130, 143
OBJECTS_BETWEEN_COLLECTIONS = 100_000  # importing and compiling make many, and discard few


def main() -> None:
    # While libraries load there is nothing to tidy, and they turn Ctrl-C into all kinds of errors.
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    gc.set_threshold(0)
    from fastbta import cli

    app = cli.app_for(sys.argv[1:])
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        signal.signal(signal.SIGINT, usual)
        if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
            # Unwinding removes unfinished files, and keeps the measures that a cache lacks.
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
        cli.main(app)
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None


if __name__ == "__main__":
    main()
