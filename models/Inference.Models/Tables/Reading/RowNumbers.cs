namespace Inference.Models.Tables.Reading;

/// <summary>The number that the user sees for each row, kept as runs that rise by a constant step.</summary>
internal sealed class RowNumbers
{
    private readonly List<int> _firstRows = [];
    private readonly List<(int Number, int Step)> _runs = [];
    private int _last;
    private int _step;

    public int Count { get; set; }

    public long Memory => 12L * _runs.Capacity;

    public int this[int row]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Count, nameof(row));
            int found = _firstRows.BinarySearch(row);
            int run = found >= 0 ? found : ~found - 1;
            return _runs[run].Number + ((row - _firstRows[run]) * _runs[run].Step);
        }
    }

    public void Add(int number)
    {
        if (number - _last != _step)
        {
            _step = number - _last;
            _firstRows.Add(Count);
            _runs.Add((number, _step));
        }

        _last = number;
        Count++;
    }
}
