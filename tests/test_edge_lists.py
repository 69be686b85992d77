"""An edge list is read as it was meant, or the doubt is named."""

import time
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import cli, write

from boundlab import InputError, Instance, read_instance
from boundlab.formats.edge_list import edge_list_text, parse_edge_list

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PATH = [("1", "2"), ("2", "3")]
HALF = Fraction(1, 2)


def read(text, name="g.csv"):
    return list(read_instance(write(name, text)))


@pytest.mark.parametrize(
    "text, entries",
    [
        (
            "source,target\nann,job#1\nbob,job#2\ncy,job#3\n",
            [("ann", "job#1"), ("bob", "job#2"), ("cy", "job#3")],
        ),
        ("source,target,weight\nann,C#,3\nann,F#,5\n", [("ann", "C#", 3), ("ann", "F#", 5)]),
        ("worker 1,job 1\nworker 2,job 2\nworker 3,job 3\n", [(f"worker {k}", f"job {k}") for k in "123"]),
        ("source,target\nR&D,Sales\nR&D,Legal\n", [("R&D", "Sales"), ("R&D", "Legal")]),
        ("R&D,Sales\nR&D,Legal\n", [("R&D", "Sales"), ("R&D", "Legal")]),
        ("a|b,c&d,2\na|b,e&f,3\n", [("a|b", "c&d", 2), ("a|b", "e&f", 3)]),
        ("from\tto\nLee, A\tjob 1\nLee, A\tjob 2\n", [("Lee, A", "job 1"), ("Lee, A", "job 2")]),
        ("0 1 {'color': '#ff0000'}\n1 2 {'color': '#00ff00'} # last\n", [("0", "1"), ("1", "2")]),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", [("(0, 0)", "(1, 0)"), ("(0, 0)", "(0, 1)")]),
        ("1 2 {'old': {'weight': 7}, 'weight': Fraction(1, 2)}\n", [("1", "2", HALF)]),
        ("1,2,{'color': '#ff0000', 'weight': 0.5}\n", [("1", "2", HALF)]),
        ("# a, b; c\n1,2 # first, of two\n2,3,# second\n", PATH),
        ('"1" , "2"\n"2" , "3"\n', PATH),
        (
            "weight,target,source\n2,pie,ann lee\n3,tea,ann lee\n",
            [("ann lee", "pie", 2), ("ann lee", "tea", 3)],
        ),
        ("target,source\n2,1\n3,2\n", PATH),
        ("weight,worker,job\n5,1,2\n", [("1", "2", 5)]),
        ("1\t2\n2 3\n", PATH),
        ("1;2;0,5\n2;3;0,5\n", [("1", "2", HALF), ("2", "3", HALF)]),
        ('sep=space\n"0,0" "0,1"\n', [("0,0", "0,1")]),
        ("node1 node2\nnode3 node4\n", [("node1", "node2"), ("node3", "node4")]),
        ("worker,job,1\nw1,j1\n", [("worker", "job"), ("w1", "j1")]),
        ("# worker,job\nw1,j1\n", [("w1", "j1")]),
    ],
)
def test_a_clear_file_is_read_without_a_warning(text, entries):
    assert read(text) == list(Instance(entries))


@pytest.mark.parametrize(
    "text, entries, message",
    [
        ("worker,job\nw1,j1\nw2,j1\n", [("w1", "j1"), ("w2", "j1")], "line 1: .* as a heading, .* weight 1"),
        ("cook,dish\nann,pie\n", [("cook", "dish"), ("ann", "pie")], "line 1: .* could be a heading"),
        ("3 2\n1 2\n1 3\n", [("3", "2"), ("1", "2"), ("1", "3")], "line 1: .* could be a heading"),
        ("% undirected\n1 2\n2 3\n", PATH, "line 1: '% undirected' .* comments"),
        ("1 2\n// later\n2 3\n", PATH, "line 2: .* comments"),
        ("a,b c,1\n", [("a", "b c", 1)], "line 1: .* could be split at spaces; .* `sep=,` or `sep=space`"),
        ("a;b,c\n", [("a", "b,c")], "line 1: .* could be split at commas"),
        ("R&D Sales\n", [("R&D", "Sales")], "line 1: .* could be split at ampersands"),
        ("a b\nc d#last\n", [("a", "b"), ("c", "d#last")], "line 2: .* a space before its #"),
        ("1,2\n#7,8\n2,3 #last\n", PATH, "line 2: '#7,8' was read as a comment"),
        ("1 2\n2.0 3\n", [("1", "2"), ("2.0", "3")], "line 2: '2.0' and '2' were read as two vertices"),
        ("u,v,weight\n1,2,1\n2,3,\n", PATH, "line 3: the weight is missing"),
        ("source,target\nsource,a\n", [("source", "a")], "line 1: .* could be an edge"),
        ("(1, 2) 5\n", [("(1, 2)", "5")], "line 1: .* could be an edge of weight '5'"),
        ('source,target,note\n1,2,"x\n# y"\n2,3,#f00\n', PATH, "line 1: the columns 'note' are ignored"),
    ],
)
def test_a_doubt_is_named_with_its_line(text, entries, message):
    with pytest.warns(UserWarning, match="^g.txt, " + message):
        assert read(text, "g.txt") == list(Instance(entries))


@pytest.mark.parametrize(
    "text, message",
    [
        ('source,target,weight\na,"b\nc",3\nd,e,2\n', "line 2: .* holds a line break"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quotation is misplaced or never closed"),
        ("[1, 2]\n[2, 3]\n", r"line 1: .* '\[1' looks like punctuation"),
        ("1 -> 2\n2 -> 3\n", "line 1: .* '->' looks like punctuation"),
        ("a & b \\\\\nb & c \\\\\n", "line 1: .* looks like punctuation"),
        ("a,b,#5\n", "line 1: '#5' is not a number"),
        ("1 -- 2\n", "line 1: .* '--' looks like punctuation"),
        ("1: 2 3\n", "line 1: .* '1:' looks like punctuation"),
        ("a b\nb c\nc, d\n", "line 3: .* 'c,' looks like punctuation"),
        ("a,b\nb,c\nc d\n", "line 3: .* separated by ','"),
        ("ann,job #1\nann,job #2\n", "line 1: '#1' may be a comment or part of a name"),
        ("source,target\na,b\nsource,target\n", "line 3: the header is repeated"),
        ("weight,source,target\n2,a,b\n3,c\n", "line 3: .* a name is empty"),
        ("source,target,weight\na,b,0,5\n", "line 2: expected"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "line 1: this is a DIMACS file"),
        ("%%MatrixMarket matrix\n3 3 1\n1 2\n", "line 1: this is a Matrix Market file"),
    ],
)
def test_another_layout_is_refused_at_its_line(text, message):
    with pytest.raises(InputError, match="^g.csv, " + message):
        read(text)


FRAME = [("5", "6"), ("4", "5"), ("6", "7")]


@pytest.mark.parametrize(
    "text, entries",
    [
        ('"from" "to"\n"1" 5 6\n"2" 4 5\n"3" 6 7\n', FRAME),
        ('"from"\t"to"\n"1"\t5\t6\n"2"\t4\t5\n"3"\t6\t7\n', FRAME),
        ('"V1","V2"\n"1",5,6\n"2",4,5\n"3",6,7\n', FRAME),
        ('"to" "from"\n"9" 6 5\n"2" 5 4\n"e" 7 6\n', FRAME),
        ('"from" "to"\n"1" "a" "b"\n', [("a", "b")]),
        ('"from" "to" "weight"\n"1" 5 6 0.5\n"2" 4 5 2\n', [("5", "6", HALF), ("4", "5", 2)]),
        ("from to\n1 a b\n2 b c\n", [("a", "b"), ("b", "c")]),
        ("   u  v  weight\n0  5  6     0.5\n1  4  5     2.0\n", [("5", "6", HALF), ("4", "5", 2)]),
        ('"","from","to"\n"1",5,6\n"2",4,5\n"3",6,7\n', FRAME),
        ('"";"V1";"V2"\n"1";5;6\n"2";4;5\n"3";6;7\n', FRAME),
        ('"" "a" "b"\n"1" 5 6\n"2" 4 5\n"3" 6 7\n', FRAME),
        (",0,1\n0,5,6\n1,4,5\n2,6,7\n", FRAME),
        ("\tworker\tjob\n0\t5\t6\n1\t4\t5\n2\t6\t7\n", FRAME),
        ('"from" "to"\n5 6\n4 5\n6 7\n', FRAME),
        ('"1" b 5\n"2" c 7\n', [("1", "b", 5), ("2", "c", 7)]),
        ('"1" 7 2\n"2" 7\n', [("1", "7", 2), ("2", "7")]),
    ],
)
def test_the_labels_of_a_data_frame_are_no_vertices(text, entries):
    assert read(text, "g.txt") == list(Instance(entries))


@pytest.mark.parametrize(
    "text, entries, message",
    [
        ('"1" 5 6\n"2" 4 5\n"3" 6 7\n', FRAME, "the numbers of the rows"),
        ("row from to\n1 5 6\n2 4 5\n3 6 7\n", FRAME, "the columns 'row' are ignored"),
        ('"V1" "V2" "V3"\n"1" 5 6 2\n', [("5", "6", 2)], "'V3' was read as the weights"),
        ("from to\n2 5 6\n7 4 5\n", [("2", "5", 6), ("7", "4", 5)], "could number the rows"),
        ('"V1" "V2"\n"a" "b"\n', [("a", "b")], "read as a heading"),
        ("u v\na b\nb c\n", [("a", "b"), ("b", "c")], "read as a heading"),
        ("u,v\na,b\nb,c\n", [("a", "b"), ("b", "c")], "read as a heading"),
        ("u v\nx y\ny z\n", [("u", "v"), ("x", "y"), ("y", "z")], "read as an edge"),
        ('"from","to"\n"a","b",7\n"b","c",2\n', [("a", "b", 7), ("b", "c", 2)], "read as the weights"),
        ("source,target\n1,a,7\n2,b,2\n", [("1", "a", 7), ("2", "b", 2)], "read as the weights"),
        ("v1 v2\na b\n", [("v1", "v2"), ("a", "b")], "could be a heading"),
        ("name1 name2\nalice robert\n", [("name1", "name2"), ("alice", "robert")], "could be a heading"),
    ],
)
def test_a_doubtful_header_or_label_is_named(text, entries, message):
    with pytest.warns(UserWarning, match=f"^g.txt, line 1: .*{message}"):
        assert read(text, "g.txt") == list(Instance(entries))


@pytest.mark.parametrize(
    "text",
    ['"from" "to"\n"1" "a" 6\n"2" "b" 5\n', "from to\n1 5 6\n2 4 5\n3 6 7\n", "   a  b\n0  5  6\n1  4  5\n"],
)
def test_bare_row_numbers_that_could_be_vertices_are_refused(text):
    with pytest.raises(InputError, match="line 1: .* could number the rows"):
        read(text, "g.txt")


def test_the_path_that_r_wrote_has_the_bound_of_a_path():
    write("g.txt", '"from" "to"\n"1" 5 6\n"2" 4 5\n"3" 6 7\n')
    assert cli("adversary", "g.txt", "--json").json["value"] == "2/3"


@pytest.mark.parametrize(
    "text",
    [
        "5 3\n0 1\n1 2\n2 3\n",
        "3 5\n0 1\n1 2\n2 3\n",
        "5,3\na,b\nb,c\nc,d\n",
        "9 2\n1 2 7\n2 3 8\n",
        "2 3 2\n1 1\n2 3\n",
        "3 2\n1 2\n2 1\n2 3\n3 2\n",
        "2000 1500\n" + "".join(f"{k} {k + 1}\n" for k in range(1500)),
    ],
    ids=lambda text: text[:12],
)
def test_a_line_of_counts_is_doubted_unless_boundlab_wrote_it(text):
    with pytest.warns(UserWarning, match="line 1: .* counts the vertices and the edges"):
        instance = read_instance(write("g.txt", text))
    assert parse_edge_list(edge_list_text(instance), "g.txt").edges == instance.edges


@pytest.mark.parametrize("piece", ["{", "(", '"', "{'", " {", "1,", "} #"])
def test_a_very_long_line_is_refused_quickly(piece):
    started = time.process_time()
    with pytest.raises(InputError, match="line 1"), warnings.catch_warnings(action="ignore"):
        read(piece * 100_000)
    assert time.process_time() - started < 2


@pytest.mark.parametrize("data", [True, False, ["weight"]])
@pytest.mark.parametrize("delimiter", [" ", "\t", ";"])
def test_a_networkx_grid_reads_back(delimiter, data):
    graph = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(graph, "#ff0000", "color")
    nx.set_edge_attributes(graph, 1 if data is False else 0.5, "weight")
    nx.write_edgelist(graph, "g.txt", delimiter=delimiter, data=data)
    assert read_instance("g.txt").edges == Instance(graph).edges


ODD = [
    "-",
    "- a",
    "source",
    "target",
    "u",
    "v",
    "#N/A",
    "# a",
    "%",
    "//",
    "sep=,",
    "{}",
    "{'a",
    "(0, 1)",
    "->",
]
ODD += [
    "1",
    "01",
    "1.0",
    "2",
    "3",
    "e\u0301",
    "\xe9",
    "\u2212",
    "a\xa0b",
    "NA",
    "graph",
    "{",
    "*vertices",
    "p",
]
NAMES = st.sampled_from(ODD) | st.text("ab1 \t,;|&#\"'(){}-%:", min_size=1, max_size=4)


@given(
    st.lists(st.tuples(NAMES, NAMES, st.sampled_from([1, 1, 2, HALF]), st.booleans()), min_size=1, max_size=4)
)
def test_whatever_is_written_reads_back_without_a_warning(rows):
    instance = Instance()
    instance.edges = [Instance([(u, v)]).edges[0]._replace(weight=weight) for u, v, weight, _ in rows]
    instance.departures = {k for k, row in enumerate(rows) if row[3]}
    again = parse_edge_list(edge_list_text(instance, "why, and how"), "g.csv")
    assert (again.edges, again.departures) == (instance.edges, instance.departures)


def test_a_name_that_no_edge_list_can_hold_is_not_written():
    with pytest.raises(InputError, match="cannot hold the vertex name"):
        edge_list_text(Instance([("a\nb", "c")]))


@pytest.mark.parametrize(
    "command, vertices",
    [
        (["run", "greedy"], 3),
        (["run", "water-level"], 4),
        (["adversary"], 3),
        (["adversary", "--min-index"], 3),
        (["adversary", "--arrivals", "vertex"], 4),
    ],
)
def test_a_command_says_what_it_read(command, vertices):
    said = f"read 2 edges on {vertices} vertices from g.txt\n"
    assert cli(*command, write("g.txt", "1 2\n2 3\n")).out.startswith(said)
    outcome = cli(*command, "g.txt", "--json")
    assert said in outcome.err and "value" in outcome.json
