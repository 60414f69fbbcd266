namespace Inference.Models.Household;

/// <summary>The whole numbers from <paramref name="First"/> to <paramref name="Last"/>, both included.</summary>
internal readonly record struct DayRange(int First, int Last)
{
    public int Count => Math.Max(0, Last - First + 1);

    public bool IsEmpty => Last < First;

    public bool IsUnknown => Last > First;

    public IEnumerable<int> Days => Enumerable.Range(First, Count);

    public static DayRange Only(int day) => new(day, day);

    public bool Contains(int day) => First <= day && day <= Last;

    public DayRange Within(DayRange other) => new(Math.Max(First, other.First), Math.Min(Last, other.Last));
}
