using System.Runtime.CompilerServices;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>Gives each stored node a place in the workspace, reusing the places of vectors that nothing reads any more.</summary>
/// <remarks>Every vector is padded to whole cache lines, so a loop may read and write past its end and needs no remainder loop.</remarks>
internal sealed class BufferPlan
{
    private const int Line = 8;

    private readonly Dictionary<Node, int> _offsets = [];
    private readonly List<Array> _pinned = [];
    private int _length;

    public BufferPlan(Schedule schedule, Subgraph graph)
    {
        Reserve(Padded(graph.ContinuousLength));
        DiscreteOffset = Reserve(Padded(graph.DiscreteLength));

        // A value of the discrete stage must outlive every run of the continuous one.
        var lastReader = new Dictionary<Node, Step?>();
        foreach (Step step in schedule.Steps)
        {
            foreach (Node argument in step.Nodes.SelectMany(node => node.Arguments).Where(argument => Owner(argument).Length > 1))
            {
                lastReader[Owner(argument)] = step.IsDiscrete || (argument.Dependence & Dependence.Continuous) != 0 ? step : null;
            }
        }

        lastReader[Owner(schedule.Output)] = null;
        ILookup<Step?, Node> dying = lastReader.ToLookup(pair => pair.Value, pair => pair.Key);
        List<Node> spare = [], scalars = [];
        foreach (Step step in schedule.Steps)
        {
            foreach (Node node in step.Nodes.Where(node => schedule.IsStored(node) || node.Operation is Sum))
            {
                if (node.Length == 1)
                {
                    scalars.Add(node);
                    continue;
                }

                int reused = spare.FindLastIndex(dead => Padded(dead.Length) == Padded(node.Length));
                _offsets[node] = reused < 0 ? Reserve(Padded(node.Length)) : _offsets[spare[reused]];
                spare.RemoveRange(Math.Max(reused, 0), reused < 0 ? 0 : 1);
            }

            spare.AddRange(dying[step].Where(_offsets.ContainsKey));
        }

        scalars.ForEach(node => _offsets[node] = Reserve(1));
        Reserve(Line);
    }

    /// <summary>Where the discrete inputs start. The continuous ones start at 0.</summary>
    public int DiscreteOffset { get; }

    public int Length => _length;

    /// <summary>Memory that never moves, and the index at which it starts on a cache line.</summary>
    public static unsafe (T[] Array, int Start) Aligned<T>(long length)
        where T : unmanaged
    {
        // A spare line at each end keeps other threads' data off the lines that this one writes.
        T[] array = GC.AllocateArray<T>(CheckedLength(length + (192 / sizeof(T))), pinned: true);
        return (array, (int)((128 - ((nuint)Unsafe.AsPointer(ref array[0]) % 64)) / (nuint)sizeof(T)));
    }

    public int OffsetOf(Node node) => node.Operation switch
    {
        Input input => input.Offset + (input.Kind == Dependence.Discrete ? DiscreteOffset : 0),
        Gather gather when Schedule.IsView(node) => OffsetOf(node[0]) + gather.Positions.Start,
        _ => _offsets[node],
    };

    /// <summary>
    /// Copies arrays of one length to where emitted code can read them, and returns the address. They are interleaved a vector at a
    /// time, so a loop over many columns of data reads one stream. Padding repeats the last element.
    /// </summary>
    public unsafe long Pack<T>(IReadOnlyList<T[]> columns, int width)
        where T : unmanaged
    {
        int length = columns[0].Length, trips = (length + width - 1) / width;
        (T[] packed, int start) = Aligned<T>((long)trips * width * columns.Count);
        Interleave([.. columns], width, trips, packed.AsSpan(start));
        _pinned.Add(packed);
        return (long)Unsafe.AsPointer(ref packed[start]);
    }

    private static void Interleave<T>(T[][] columns, int width, int trips, Span<T> packed)
    {
        for (int trip = 0, next = 0; trip < trips; trip++)
        {
            foreach (T[] column in columns)
            {
                for (int i = trip * width; i < (trip + 1) * width; i++)
                {
                    packed[next++] = column[i < column.Length ? i : column.Length - 1];
                }
            }
        }
    }

    private static Node Owner(Node node) => Schedule.IsView(node) ? Owner(node[0]) : node;

    private static long Padded(int length) => ((long)length + Line - 1) / Line * Line;

    private static int CheckedLength(long length) =>
        length <= Array.MaxLength
            ? (int)length
            : throw new ModelException("This model needs a buffer of over 16 GB. Use fewer rows, or fewer arrays of that length.");

    private int Reserve(long length)
    {
        int offset = _length;
        _length = CheckedLength(offset + length);
        return offset;
    }
}
