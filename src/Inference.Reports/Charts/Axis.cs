namespace Inference.Reports.Charts;

/// <summary>What an axis shows. Without limits it spans the chart's finite values.</summary>
internal sealed record Axis
{
    private Axis(string label) => Label = label;

    public string Label { get; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>Puts ticks on whole numbers only.</summary>
    public bool Whole { get; init; }

    /// <summary>Writes a tick's value, where it is not a plain number: a date or a percentage.</summary>
    public Func<double, string>? TickText { get; init; }

    /// <summary>Shows no ticks, where only the shape matters, as with a density.</summary>
    public bool Bare { get; init; }

    /// <summary>A text for each category of a vertical axis, shown to the right of the plot where there is room.</summary>
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>The categories of a vertical axis that are headings over the rows that follow.</summary>
    public IReadOnlySet<int> Headings { get; init; } = new HashSet<int>();

    /// <summary>The date of day 1, on an axis of dates.</summary>
    public DateOnly? Start { get; private init; }

    public bool IsLog { get; private init; }

    public IReadOnlyList<string>? Names { get; private init; }

    public static Axis Linear(string label, double? min = null, double? max = null) => new(label) { Min = min, Max = max };

    /// <summary>A log axis. Charts are given plain values, not their logs; 0 lies beyond the low end.</summary>
    public static Axis Log(string label, double? min = null, double? max = null) => new(label) { Min = min, Max = max, IsLog = true };

    /// <summary>Days counted from 1, shown as dates if that of day 1 is known.</summary>
    public static Axis Days(DateOnly? start) => new(start is null ? "Day" : "Date") { Start = start, Whole = true };

    /// <summary>Names at the positions 0, 1, 2, ..., from the left or from the top.</summary>
    public static Axis Categories(string label, IEnumerable<string> names) => new(label) { Names = [.. names] };
}
