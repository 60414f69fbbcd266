using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Household;

/// <summary>The chance that one source caused one infection.</summary>
public sealed record TransmissionLink
{
    /// <summary>What files and tables call the source that is no housemate.</summary>
    public const string Community = "community";

    /// <summary>The household's id.</summary>
    public required string Household { get; init; }

    /// <summary>The id of the person infected.</summary>
    public required string Target { get; init; }

    /// <summary>The day of infection: the median, where the tests leave it open.</summary>
    public required int Day { get; init; }

    /// <summary>The id of the housemate, or null for the community.</summary>
    public required string? Source { get; init; }

    /// <summary>The source's share of the hazard on the day of infection, averaged over parameters and unknown days.</summary>
    /// <remarks>Where the infection may not have happened at all, its links add up to the chance that it did.</remarks>
    public required double Probability { get; init; }
}

/// <summary>Who infected whom, and when.</summary>
public sealed class TransmissionChains
{
    /// <summary>The least probability of a link that is shown, unless another is asked for.</summary>
    public const double DefaultThreshold = 0.01;

    private readonly IReadOnlyList<TransmissionLink> links;

    internal TransmissionChains(IReadOnlyList<TransmissionLink> links, InfectionTable infections, StudyFrame study) =>
        (this.links, Infections, Findings) = (links, infections, [.. study.Findings.Distinct()]);

    /// <summary>
    /// Every episode at its median days, and every person who had none. An episode that outlasts the household's tests ends on its last.
    /// From a fit of hidden infections, these are the episodes that are more likely than not.
    /// </summary>
    public InfectionTable Infections { get; }

    /// <summary>Episodes that a fit of hidden infections finds less likely than not, each with its chance. None for other fits.</summary>
    public IReadOnlyList<Infection> PossibleInfections { get; internal init; } = [];

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>How the data were read.</summary>
    public IReadOnlyList<string> Notes => Findings.Notes();

    /// <summary>What is doubtful about the data.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>For each draw, the days of all its infections, in order.</summary>
    internal IReadOnlyList<int[]> DrawnDays { get; init; } = [];

    /// <summary>By role and day: the expected number of infections. Null unless the fit is of hidden infections.</summary>
    internal IReadOnlyDictionary<(string Role, int Day), double>? Incidence { get; init; }

    /// <summary>
    /// The expected number of infections on each day that may have had any, by role. A fit of the infections seen puts each on its median
    /// day; one of hidden infections spreads each over the days that it may have had.
    /// </summary>
    public IReadOnlyDictionary<(string Role, int Day), double> InfectionsByDay() => Incidence
        ?? Infections.Rows.Where(row => row.InfectionDay is not null)
            .AggregateBy(row => (row.Role, row.InfectionDay!.Value), 0.0, (count, _) => count + 1).ToDictionary();

    /// <summary>How many infections there were from one day to another, both included, with an interval over the draws.</summary>
    public HouseholdFigure InfectionsBetween(int firstDay, int lastDay) =>
        HouseholdFigure.Of(
            [.. DrawnDays.Select(days => (double)days.SkipWhile(day => day < firstDay).TakeWhile(day => day <= lastDay).Count())]);

    /// <summary>The links by household, target and day, likeliest first. An episode under way at a person's first test has none.</summary>
    /// <param name="threshold">Links with a lower probability are left out.</param>
    public IReadOnlyList<TransmissionLink> Links(double threshold = DefaultThreshold)
    {
        CheckThreshold(threshold);
        return [.. links.Where(link => link.Probability >= threshold)];
    }

    /// <summary>Writes the links as CSV, with the columns target, hh_id, day, source and prob.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="threshold">Links with a lower probability are left out.</param>
    public void Write(string path, double threshold = DefaultThreshold)
    {
        IReadOnlyList<TransmissionLink> kept = Links(threshold);
        using var csv = CsvWriter.Create(path, "target", Columns.Household, "day", "source", "prob");
        foreach (TransmissionLink link in kept)
        {
            csv.Write(link.Target).Write(link.Household).Write(link.Day).Write(link.Source ?? TransmissionLink.Community)
                .Write(link.Probability).EndRow();
        }
    }

    private static void CheckThreshold(double threshold) => Require.That(
        threshold is >= 0 and <= 1, FormattableString.Invariant($"The threshold of links is {threshold}, but must be from 0 to 1."));
}
