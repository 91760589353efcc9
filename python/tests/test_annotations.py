"""What tools that read signatures see. From Python 3.14 on, an annotation is evaluated only when it is read."""
import inspect
import pydoc
import sys
import typing

import pytest

import glissade


@pytest.mark.parametrize("name", glissade.__all__)
def test_signatures_hints_and_help_can_be_read(name):
    public = getattr(glissade, name)
    methods = [member for member in vars(public).values() if getattr(member, "__module__", "").startswith("glissade")]

    for each in public, *filter(inspect.isfunction, methods):
        assert typing.get_type_hints(each).keys() >= inspect.get_annotations(each).keys()
        assert str(inspect.signature(each)).startswith("(")
    assert inspect.getdoc(public).splitlines()[0] in pydoc.render_doc(public, renderer=pydoc.plaintext)


def test_a_callback_may_name_a_type_that_was_never_imported():
    annotation, seen = "Absent" if sys.version_info >= (3, 14) else "'Absent'", []
    module = {"seen": seen}
    exec(f"def callback(intermediate_result: {annotation}): seen.append(intermediate_result.fun)", module)

    assert glissade.scipy_method(lambda x: x @ x, [1, 2], callback=module["callback"]).success and seen
