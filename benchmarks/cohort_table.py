"""Print the false alarms and the power of docs/cohorts.md: python -m benchmarks.cohort_table"""

import argparse

from benchmarks.stability_table import print_row
from tests.inference.cohorts import EFFECTS, alarm_rates

PERMUTATIONS = 999


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cohorts", type=int, default=400, help="how many for each row")
    n_cohorts = parser.parse_args().cohorts
    print_row("design", "real effect", "plain test", "the whole", "any region", "any node")
    print_row("---", *["--:"] * 5)
    for design, real in EFFECTS.items():
        for effect in 0, real:
            rates = alarm_rates(design, effect, n_cohorts, PERMUTATIONS)
            name = design.__name__.replace("_", " ")
            print_row(name, f"{effect or 'none'}", *(f"{rate:.1%}" for rate in rates))


if __name__ == "__main__":
    main()
