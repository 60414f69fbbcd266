namespace Inference.Graph;

/// <summary>A set of nodes that takes a bit for each, and keeps none of them alive.</summary>
internal sealed class NodeSet
{
    private readonly NodeNumbers _words = new(keyShift: 5);

    /// <summary>Room for the walk that fills the set, which may be taken up once for each row of a loop.</summary>
    public List<Node> Pending { get; } = [];

    /// <summary>Adds a node, and says whether it is new.</summary>
    public bool Add(Node node)
    {
        ref int word = ref _words[node];
        int bit = 1 << (int)(node.Id & 31), before = word;
        word |= bit;
        return (before & bit) == 0;
    }
}

/// <summary>A number for each node, 0 until it is set. It is far smaller and faster than a dictionary where nodes are millions.</summary>
/// <param name="keyShift">Nodes whose ids differ only in so many low bits share a number.</param>
internal sealed class NodeNumbers(int keyShift = 0)
{
    private readonly int _pageBits = 10 - keyShift;
    private readonly Dictionary<long, int[]> _pages = [];
    private int[] _page = [];
    private long _pageNumber = -1;

    public ref int this[Node node]
    {
        get
        {
            long key = node.Id >> keyShift, number = key >> _pageBits;
            if (number != _pageNumber)
            {
                if (!_pages.TryGetValue(number, out int[]? page))
                {
                    _pages[number] = page = new int[1 << _pageBits];
                }

                (_page, _pageNumber) = (page, number);
            }

            return ref _page[key & (_page.Length - 1)];
        }
    }
}
