"""The columns of an XML document, against ElementTree."""

from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from fastbta.io.parsing.xml_elements import Document

LETTERS = ["a", "é", " ", "\t", "\n", ">", "/", "=", "[", "&amp;", "&lt;", "&#38;lt;", "&#x1F600;"]
ASIDES = ["<!-- <n> -->", "<!---->", "<!--->-->", "<?p <n ?>", "<![CDATA[<n>&amp;] ]]]>", '"', "'"]
PROLOGUES = ["", '<?xml version="1.0"?>', '<!DOCTYPE r [<!-- \' --><!NOTATION x SYSTEM "<n>">]>']
BLANKS = st.sampled_from(["", " ", "\n"])


@st.composite
def elements(draw, depth=0):
    tag, head = draw(st.sampled_from(["n", "y:n", "nn", "e", "other"])), ""
    for name in draw(st.lists(st.sampled_from(["id", "i", "idx", "y:id"]), unique=True)):
        quote, other = draw(st.permutations("\"'"))
        value = "".join(draw(st.lists(st.sampled_from([*LETTERS, other, " id="]), max_size=3)))
        head += f" {name}{draw(BLANKS)}={draw(BLANKS)}{quote}{value}{quote}"
    pieces = st.sampled_from(LETTERS + ASIDES)
    content = draw(st.lists(pieces | elements(depth + 1) if depth < 3 else pieces, max_size=4))
    end = f">{''.join(content)}</{tag}{draw(BLANKS)}>" if content else "/>"
    return f"<{tag}{head}{draw(BLANKS)}{end}"


def described(element):
    """The id, the text and the id of the nearest <e> around, for each <n>."""
    if element.tag.rpartition("}")[2] == "n":
        text = "".join(filter(None, [element.text, *(child.tail for child in element)]))
        yield [element.get("id"), text.strip(), ...]
    for child in element:
        for id, text, outer in described(child):
            yield [id, text, element.get("id") if outer is ... and element.tag == "e" else outer]


@given(st.sampled_from(PROLOGUES), st.lists(elements(), max_size=3))
def test_columns_agree_with_a_tree(prologue, children):
    text = f'{prologue}<e xmlns:y="y" id="root">{"".join(children)}</e>'
    xml = Document(text.encode(), ("e", "n"))
    found = xml.named("n")
    columns = (
        xml.attribute(found, "id"),
        xml.text(found),
        xml.attribute(xml.around(found, "e"), "id"),
    )
    assert list(map(list, zip(*columns, strict=True))) == list(described(ElementTree.XML(text)))
