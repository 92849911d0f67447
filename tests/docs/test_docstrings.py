"""Every public function describes its arguments and its result, with an example that runs."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import seisporo

PUBLIC = {name: getattr(seisporo, name) for name in seisporo.__all__}
FUNCTIONS = [name for name, own in PUBLIC.items() if inspect.isfunction(own)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_argument_and_the_result_are_described(name):
    text, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    described = re.findall(r"^    \**(\w+):", text.partition("Args:")[2], re.M)
    assert [argument for argument in signature.parameters if argument not in described] == []
    assert "Returns:" in text or signature.return_annotation is None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs_in_the_folder_of_the_demo(name, demo):
    for path in demo.folder.iterdir():
        Path(path.name).symlink_to(path)
    test = doctest.DocTestParser().get_doctest(
        PUBLIC[name].__doc__, {"seisporo": seisporo}, name, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted
    assert not failed
