import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest


@pytest.fixture
def run_example(tmp_path):
    """Runs an example's `main`, and sees that it draws something."""

    def run(name, **options):
        main = runpy.run_path(str(Path(__file__).parents[2] / "examples" / f"{name}.py"))["main"]
        result = main(tmp_path, **options)
        plt.close("all")
        pictures = [plt.imread(path) for path in tmp_path.glob("*.png")]
        assert pictures and all(picture[..., :3].std() > 0 for picture in pictures)
        return result

    return run
