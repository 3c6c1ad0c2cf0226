import pytest


@pytest.mark.kernel
def test_output_widgets_do_not_hang_a_notebook(write_notebook, command):
    # The lost wake-up is a race; this many cells are likely to meet it.
    redraws = ["with box:\n    box.clear_output()\n    print(1)"] * 400
    write_notebook("a.ipynb", "import ipywidgets\nbox = ipywidgets.Output()", *redraws)
    assert command("reproduce", "a.ipynb").returncode == 0
