"""Print the lowest version that pyproject.toml allows of each package that users install."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
(everything,) = extras["all"]
for_users = everything.removeprefix("fastbta[").removesuffix("]").split(",")

for requirement in project["dependencies"] + [it for extra in for_users for it in extras[extra]]:
    if bound := re.match(r"([\w-]+)>=([\d.]+)", requirement):
        print(f"{bound[1]}=={bound[2]}")
    elif ";" not in requirement:  # one for a single platform only narrows another
        raise SystemExit(f"{requirement} has no lower bound")
