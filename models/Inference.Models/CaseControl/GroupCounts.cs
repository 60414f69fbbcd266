namespace Inference.Models.CaseControl;

/// <summary>What the cases, or the controls, reported of a yes-or-no exposure, and how the reports of those validated turned out.</summary>
public sealed record GroupCounts
{
    internal GroupCounts()
    {
    }

    /// <summary>All people of the group in the sets that were used.</summary>
    public int People { get; internal init; }

    /// <summary>Those who report the exposure.</summary>
    public int Exposed { get; internal init; }

    /// <summary>Those whose report is blank, and who count in the corrected fit alone.</summary>
    public int Blank { get; internal init; }

    /// <summary>Those whose true exposure is known.</summary>
    public int Validated { get; internal init; }

    /// <summary>Of the validated people who are truly exposed and gave a report, how many were right.</summary>
    public (int Correct, int Total) TrulyExposed { get; internal init; }

    /// <summary>The same for those who are truly unexposed.</summary>
    public (int Correct, int Total) TrulyUnexposed { get; internal init; }

    internal static GroupCounts Of(Person[] people) => new()
    {
        People = people.Length,
        Exposed = people.Count(person => person.Report == 1),
        Blank = people.Count(person => !person.HasReport),
        Validated = people.Count(person => person.Truth is not null),
        TrulyExposed =
            (people.Count(each => each is { Truth: true, Report: 1 }), people.Count(each => each is { Truth: true, HasReport: true })),
        TrulyUnexposed =
            (people.Count(each => each is { Truth: false, Report: 0 }), people.Count(each => each is { Truth: false, HasReport: true })),
    };
}
