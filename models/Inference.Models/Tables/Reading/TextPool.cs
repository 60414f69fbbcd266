namespace Inference.Models.Tables.Reading;

/// <summary>A growing list of byte strings, packed into pages so that growth never copies much and no string is an object.</summary>
internal sealed class TextPool
{
    private const int PageShift = 9;
    private const int PageEntries = 1 << PageShift;
    private (byte[] Bytes, int[] Ends)[] _pages = [([], [])];

    public int Count { get; private set; }

    public long Memory { get; private set; }

    public ReadOnlySpan<byte> this[int entry]
    {
        get
        {
            (byte[] bytes, int[] ends) = _pages[entry >> PageShift];
            int slot = entry & (PageEntries - 1);
            return bytes.AsSpan((slot == 0 ? 0 : ends[slot - 1])..ends[slot]);
        }
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        int number = Count >> PageShift, slot = Count & (PageEntries - 1);
        if (slot == 0 && number > 0)
        {
            StartPage(number);
        }

        ref (byte[] Bytes, int[] Ends) page = ref _pages[number];
        int start = slot == 0 ? 0 : page.Ends[slot - 1], end = start + text.Length;
        if (slot == page.Ends.Length)
        {
            Resize(ref page.Ends, Math.Max(4, 2 * slot), sizeof(int));
        }

        if (end > page.Bytes.Length)
        {
            Resize(ref page.Bytes, end + (end / 2), sizeof(byte));
        }

        text.CopyTo(page.Bytes.AsSpan(start));
        page.Ends[slot] = end;
        Count++;
    }

    /// <summary>The full page is cut to size, and its roomy buffer serves the next.</summary>
    private void StartPage(int number)
    {
        if (number == _pages.Length)
        {
            Array.Resize(ref _pages, 2 * number);
        }

        (byte[] roomy, int[] ends) = _pages[number - 1];
        _pages[number - 1].Bytes = roomy[..ends[^1]];
        _pages[number] = (roomy, []);
        Memory += ends[^1];
    }

    private void Resize<T>(ref T[] array, int length, int size)
    {
        Memory += (long)(length - array.Length) * size;
        Array.Resize(ref array, length);
    }
}
