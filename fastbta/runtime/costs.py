"""The cost constants: how long each unit of work takes, and from which size a method pays.

A name that ends in `_NS` is a time in nanoseconds on one core. The times are rough figures from
timing the compiled kernels on one machine, and mostly their ratios matter. They choose between
methods, decide how many threads to start and where to cut the work, and drive progress bars and
warnings of a long wait. Nothing is timed at run time, so every machine chooses the same method.

A wrong value costs time and never accuracy. However, two methods may add in different orders, so
changing a constant in a group marked "affects rounding" can change the last bits of a result.
"""

# Threads

WORTH_A_THREAD_NS = 700_000  # the least work for which one more thread is started
LONGEST_CHUNK_NS = 50_000_000  # the longest that Ctrl-C and a progress bar should have to wait

# Reading

# Below these sizes the plain routes take some tens of milliseconds, and need no compiler.
BULK_READING_BYTES = 2**18  # of an edge list
BULK_MATRIX_BYTES = 2**16  # of a matrix, as those come by the hundred
BULK_MATRIX_COLUMNS = 64  # up to here, only the first rows of a long table are tried as one
BULK_READING_ROWS = 2**16  # of a typed table with labels of text
BULK_NUMBERS_BYTES = 2**20  # of lines that hold only numbers
MERGING_MOST_LINKS_UNCOMPILED = 2**17  # affects rounding, where three or more weights add up
MERGING_LEAST_LINKS_PER_THREAD = 2**17
READING_BLOCK_BYTES = 2**19  # what a thread takes at a time: its fields should stay in the cache
READING_BLOCK_ROWS = 2**15  # the same, of a typed table
MOST_READING_THREADS = 4  # more would wait for the one thread that numbers the labels

# Saved files

CHECKSUM_PER_WORD_NS = 1.0  # for eight bytes
INSPECTION_PER_ENTRY_NS = 1.5  # checking that a saved graph is a simple one

# Measures: triangles and rings. A walk has two links; an entry is one of the adjacency lists.

CACHED_NODES = 100_000  # the times below are for smaller graphs, which stay in the cache
HUB_DEGREE = 48  # from here on, the order of the sources matters
FEW_SOURCES = 8192  # each of so few bundles reaches most of the graph, in any order
UNPLANNED_NS = 150_000_000  # for bundles that take less at the worst, a survey saves too little
SECOND_METHOD_NS = 3_000_000  # for a smaller gain, loading or compiling it does not pay
CC2_LONG_WAIT_SECONDS = 300  # the user is warned of an exact cc2 that will take longer

PASS_PER_ENTRY_NS = 2.0  # one pass over the graph
FORMULAS_PER_NODE_NS = 15.0
PREPARING_CALLS_NS = 60_000  # the Python calls that counting directly saves
PREPARING_PER_ENTRY_NS = 5.0
LOOK_UP_NS = 3.0  # reading or writing one item of a table at random
SORTING_PER_KEY_NS = 8.0
RENUMBERING_PER_ENTRY_NS, RENUMBERING_PER_NODE_NS = 11.0, 150.0
SCAN_PER_SOURCE_NS, SCAN_PER_WALK_NS, SCAN_PER_LINK_NS = 50.0, 2.5, 0.45
UNSORTED_SCAN_FACTOR = 1.8  # where consecutive sources share no hubs, and so nothing in the cache
BUNDLE_PER_SOURCE_NS, BUNDLE_PER_NODE_NS = 25.0, 22.0  # the second for each node reached
BUNDLE_PER_STEP_NS = 2.4  # a walk or a link
TRIANGLE_PER_LINK_NS, TRIANGLE_PER_PAIR_NS = 10.0, 0.7  # finding every triangle once

# Measures: a long run in ranges, which workers share and a checkpoint keeps

RANGE_NS = 2_000_000_000  # on the clock: about as much as a kill should lose
RANGE_LEAST_PASSES = 50  # starting and keeping a range take a few passes over the graph
RANGE_BLOCK_SOURCES = 4096  # fewer sources would share too little
CHECKPOINT_SHARE_OF_TIME = 0.03

# Measures: the others

SMALL_NETWORK_NODES = 512  # up to here, one word of bits serves all nodes and nothing is planned
CORENESS_PER_ENTRY_NS = 30.0  # for each entry of the adjacency lists
LINK_LENGTH_PER_ENTRY_NS = 15
WEIGHTED_CLUSTERING_PER_ENTRY_NS = 30
WEIGHTED_CLUSTERING_PER_WALK_NS = 2  # for each walk of two links

# A network that changes: editing link by link, or measuring afresh

EDIT_STEP_NS = 3.0  # reading one entry of a row
EDIT_TRIAL_SHARE = 1 / 16  # of the time to measure afresh, after which a batch's cost is projected
AFRESH_CALLS_NS = 500_000
AFRESH_PER_ENTRY_NS = 25  # rebuilding the Graph and its rows
AFRESH_PER_WALK_NS = 8
AFRESH_PER_BUNDLED_ENTRY_NS = 3

# Density: preparing the points

COLUMN_PASS_PER_COORDINATE_NS = 1.5  # one pass that finds ranges or moments, or rescales
HASH_PER_POINT_NS = 30  # looking a point up among the distinct ones
BOX_KEY_PER_POINT_NS = 4  # finding the box that a point lies in
RADIX_COUNT_PER_KEY_NS = 1  # the counting half of one pass of the radix sort
RADIX_MOVE_PER_KEY_NS = 4  # the moving half
ADD_WINDOW_PER_NODE_NS = 1  # adding one node of a window to the grid
FRINGE_SHARE_OF_GRID_TIME = 0.01  # finding the points on the grid that are near one off it
DENSITY_LONG_WAIT_SECONDS = 30  # the user is warned of a density that will take longer

# Density: choosing between all pairs, near pairs and the grid (affects rounding)

DENSITY_MOST_POINTS_UNMERGED = 400  # up to here, looking for equal points does not pay
DENSITY_MOST_POINTS_ALL_PAIRS = 1500  # their pairs take no longer than building a grid or a tree
# Equal points are merged unless the distinct ones exceed both this number and this share of all
# points. The share depends on the number of axes, because more axes make a point dearer to keep.
DISTINCT_POINTS_ALWAYS_MERGED = 20_000
DISTINCT_SHARE_MERGED_BY_AXES = {1: 1 / 64, 2: 1 / 64, 3: 1 / 8, 4: 1 / 2}
DISTINCT_SHARE_MERGED_OTHERWISE = 0.9

GAUSSIAN_PER_PAIR_NS = 1.4  # evaluating the kernel for one pair of points
NEAR_SEARCH_PER_POINT_NS = 700  # walking the k-d tree for one point off the grid
NEAR_SEARCH_PER_NEIGHBOUR_NS = 2.5 * GAUSSIAN_PER_PAIR_NS  # it also tries points that are too far

# These three cover both directions together, from the points to the grid and back.
GRID_PER_POINT_NS = 15
GRID_PER_PRODUCT_NS = 0.25  # one multiplication and addition in a matrix product
GRID_PER_WINDOW_NODE_NS = 6
# A thread takes a piece of a block at a time, which must be long enough to pay for its window.
GRID_PIECE_BY_AXES_NS = {2: 500_000, 3: 10_000_000, 4: 200_000_000}

# K-d trees and overlap groups

TREE_SPLIT_PER_COORDINATE_NS = 12  # halving the nodes of one level
TREE_BOUND_PER_COORDINATE_NS = 2  # finding the bounding boxes of the leaves
OVERLAP_PER_COORDINATE_NS = 20  # joining the close pairs at one level of the tree
OVERLAP_MOST_POINTS_ALL_PAIRS = 500  # up to here, building a tree does not pay

# Nearest centres

DISTANCE_PER_COORDINATE_NS = 0.3  # one axis of one distance, here and in average linkage
CELL_PER_POINT_NS = 25  # standardising a point and recording its cell
STANDARDISING_MOST_ROWS_IN_NUMPY = 2048  # it is slow on short rows, but has nothing to compile
CELLS_MOST_DISTANCES_IN_NUMPY = 8192  # NumPy is as fast for so few, and has nothing to compile
# NO seeds go in a k-d tree once they exceed the first number, and seeds times points the second.
CELLS_MOST_SEEDS_SCANNED = 256
CELLS_MOST_SEED_DISTANCES = 1_000_000

# Average linkage

LINKAGE_SEARCH_PER_CLUSTER_NS = 5000  # finding a cluster's nearest in the k-d tree of centroids
LINKAGE_SEARCH_PER_PAIR_NS = 5  # for each pair of its own points: it meets a few rivals of its size
LINKAGE_PAIRS_PER_CALL = 2_000_000  # a distance over more pairs of points is shared among threads
LINKAGE_MOST_POINTS_UNCOMPILED = 12  # most networks have fewer motifs, and need no compiler

# Comparing networks. A network's size is its CSR entries, plus a fixed number for each node.

NODE_COST_IN_ENTRIES = 8  # analysing a node takes about as long as measuring this many entries
BATCH_MOST_NODES_MEASURED_TOGETHER = 2048  # that kernel reads all links for each 512 nodes
SMALL_NETWORK_PER_NODE_NS = 50.0  # to measure a node of a batch, and again for steps 2, 4 and 5
SMALL_NETWORK_PER_ENTRY_NS = 4.0
FEWEST_NETWORKS_TOGETHER = 8  # fewer are not worth compiling the kernels of a batch for
# A task gets a thread of its own if its largest network lies between these sizes. Smaller
# ones spend their time in Python, which holds the GIL, and larger ones keep all threads busy alone.
TINY_NETWORK_ENTRIES = 12_000
TINY_BATCHED_ENTRIES = 1500  # in its place, for Graphs that need little Python in a batch
LARGE_NETWORK_ENTRIES = 200_000

# A group test, for each network of each permutation: shuffling it, and each term of the product.
PERMUTATION_PER_ROW_NS = 40
PERMUTATION_PER_PRODUCT_NS = 0.1

# Odd nodes

REMOTENESS_PER_REFERENCE_NS = 1.5  # for each node
REWIRED_COPY_PER_LINK_NS = 600.0  # making one copy and measuring it
