using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

internal enum EntryKind : byte
{
    /// <summary>A number.</summary>
    Number,

    /// <summary>One element of its operand, which is an array or a scan.</summary>
    Element,

    /// <summary>An element-wise function of scalars, or a lookup of one in a table.</summary>
    Function,

    /// <summary>The sum of its operands, of which some may be subtracted.</summary>
    Sum,

    /// <summary>A node that stays as it is, but for its arguments.</summary>
    Whole,

    /// <summary>A chain of like steps.</summary>
    Scan,
}

/// <summary>A graph as a table of twelve-byte entries that can be changed in place. An entry is known by its number.</summary>
internal sealed class Trace
{
    private const int PageBits = 12, KindBits = 3, Listed = 3;

    private readonly List<Entry[]> _pages = [];
    private readonly List<int> _lists = [];
    private readonly List<object> _subjects = [];
    private readonly Dictionary<object, int> _functions = new(ReferenceEqualityComparer.Instance);
    private readonly Lookup _lookup = new();

    public int Count { get; private set; }

    public int Root { get; set; }

    /// <summary>The entry that an operand of a sum stands for. One that is subtracted is held as its complement.</summary>
    public static int Unsigned(int operand) => operand < 0 ? ~operand : operand;

    public EntryKind KindOf(int entry) => (EntryKind)(At(entry).Head & ((1 << KindBits) - 1));

    /// <summary>A number that is the same for two entries of one kind with one function, node or scan.</summary>
    public int CodeOf(int entry) => KindOf(entry) == EntryKind.Sum ? (int)EntryKind.Sum : At(entry).Head;

    /// <summary>The operation of a function, the node of a whole, or the plan of a scan.</summary>
    public object SubjectOf(int entry) => _subjects[At(entry).Head >> (KindBits + 2)];

    public bool Is(int entry, Operation function) => KindOf(entry) == EntryKind.Function && ReferenceEquals(SubjectOf(entry), function);

    public double NumberOf(int entry) => BitConverter.Int64BitsToDouble(((long)At(entry).First << 32) | (uint)At(entry).Second);

    public int PositionOf(int element) => At(element).Second;

    /// <summary>The operands. They stay valid until the next entry is added or changed.</summary>
    public ReadOnlySpan<int> OperandsOf(int entry)
    {
        ref Entry held = ref At(entry);
        int count = (held.Head >> KindBits) & 3;
        return count == Listed
            ? CollectionsMarshal.AsSpan(_lists).Slice(held.First, held.Second)
            : MemoryMarshal.CreateReadOnlySpan(ref held.First, count);
    }

    public int AddNumber(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return Add(new Entry { Head = (int)EntryKind.Number, First = (int)(bits >> 32), Second = (int)bits });
    }

    public int AddElement(int array, int position) => Add(Element(array, position));

    public int AddFunction(Operation function, ReadOnlySpan<int> operands)
    {
        object key = function is Lookup ? _lookup : function;
        if (!_functions.TryGetValue(key, out int subject))
        {
            _functions[key] = subject = Keep(key);
        }

        return Add(Make(EntryKind.Function, subject, operands));
    }

    public int Add(EntryKind kind, object subject, ReadOnlySpan<int> operands) => Add(Make(kind, Keep(subject), operands));

    public void ChangeToSum(int entry, ReadOnlySpan<int> terms) => At(entry) = Make(EntryKind.Sum, 0, terms);

    public void ChangeToElement(int entry, int array, int position) => At(entry) = Element(array, position);

    /// <summary>For each entry, whether it has 0, 1, or 2 and more readers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] CountReaders()
    {
        byte[] readers = new byte[Count];
        for (int entry = 0; entry < Count; entry++)
        {
            foreach (int operand in OperandsOf(entry))
            {
                readers[Unsigned(operand)] = (byte)Math.Min(2, readers[Unsigned(operand)] + 1);
            }
        }

        return readers;
    }

    /// <summary>The entries that the root needs, each after its operands.</summary>
    public ReadOnlySpan<int> Order(int[] buffer)
    {
        var seen = new System.Collections.BitArray(Count);
        int count = 0;
        Walk(Root, entry => !seen[entry] && (seen[entry] = true), entry => buffer[count++] = entry);
        return buffer.AsSpan(0, count);
    }

    /// <summary>Walks depth first, into each entry that may be entered, and leaves it after its operands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Walk(int start, Func<int, bool> enter, Action<int> leave)
    {
        List<int> path = enter(start) ? [start, 0] : [];
        while (path.Count > 0)
        {
            (int entry, int next) = (path[^2], path[^1]);
            ReadOnlySpan<int> operands = OperandsOf(entry);
            while (next < operands.Length && !enter(Unsigned(operands[next])))
            {
                next++;
            }

            if (next < operands.Length)
            {
                path[^1] = next + 1;
                path.Add(Unsigned(operands[next]));
                path.Add(0);
            }
            else
            {
                CollectionsMarshal.SetCount(path, path.Count - 2);
                leave(entry);
            }
        }
    }

    private static Entry Element(int array, int position) =>
        new() { Head = (int)EntryKind.Element | (1 << KindBits), First = array, Second = position };

    private ref Entry At(int entry) => ref _pages[entry >> PageBits][entry & ((1 << PageBits) - 1)];

    private int Keep(object subject)
    {
        _subjects.Add(subject);
        return _subjects.Count - 1;
    }

    private Entry Make(EntryKind kind, int subject, ReadOnlySpan<int> operands)
    {
        int head = (int)kind | (Math.Min(operands.Length, Listed) << KindBits) | (subject << (KindBits + 2));
        if (operands.Length < Listed)
        {
            return new Entry { Head = head, First = operands.Length > 0 ? operands[0] : 0, Second = operands.Length > 1 ? operands[1] : 0 };
        }

        _lists.AddRange(operands);
        return new Entry { Head = head, First = _lists.Count - operands.Length, Second = operands.Length };
    }

    private int Add(Entry entry)
    {
        if (Count >> PageBits == _pages.Count)
        {
            _pages.Add(new Entry[1 << PageBits]);
        }

        At(Count) = entry;
        return Count++;
    }

    // The head has the kind, the number of operands and the subject. Up to two operands follow it; more are in a list.
    [StructLayout(LayoutKind.Sequential)]
    private struct Entry
    {
        public int Head;
        public int First;
        public int Second;
    }
}
