using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>
/// Makes published figures into counts to fit: takes differences, settles corrections, fills absent steps and cuts to a range.
/// </summary>
internal sealed class CountSeries
{
    private readonly Table _table;
    private readonly StepAxis _axis;
    private readonly List<Finding> _findings;
    private readonly (double From, double To) _range;

    public CountSeries(Table table, CountSource source, StepAxis axis, CountOptions options, List<Finding> findings, (double, double) range)
    {
        (_table, _axis, _findings, _range) = (table, axis, findings, range);
        TimedCount[] rows = [.. source.Counts.Select(count => count with { Time = axis.StepOf(count.Time) })];
        double[] steps = [.. rows.Where(IsInRange).Select(row => row.Time)];
        Limits.DaysSpanned.Check((long)Math.Min(_range.To - _range.From + 1, 1e18), $"The series in {table.Name}");

        // What was published after the range is not used, so that a forecast from it can be judged on what followed.
        Points = [.. rows.Where(row => !double.IsNaN(row.Count) && row.Time <= _range.To)];
        Dictionary<double, double> lengths = options.Cumulative ? TakeDifferences() : [];
        SettleCorrections(source.Name, options.Cumulative);
        Points.RemoveAll(point => !IsInRange(point));
        if (options.LineList is not null)
        {
            NotPrevalence = "Each row of a line list is a new case.";
            TellOfStrays();
        }

        double usualGap = steps.Zip(steps.Skip(1), (before, after) => after - before).Order().ElementAt((steps.Length - 2) / 2);
        if (options.Cumulative)
        {
            NotPrevalence = "The differences of running totals count events.";
        }
        else if ((options.Absent ?? (options.LineList is null ? null : AbsentSteps.Zero)) == AbsentSteps.Zero)
        {
            Points = [.. Points.Concat(Absent(steps).Select(step => new TimedCount(step, 0, rows[0].Row))).OrderBy(point => point.Time)];
        }
        else if (usualGap is > 1.5 or < 0.67)
        {
            TellOfSpacing(usualGap);
        }
        else if (options.Absent is null)
        {
            TellOfAbsent([.. Absent(steps).Where(step => step > steps[0] && step < steps[^1])]);
        }

        TellOfMissing(options.Cumulative ? 0 : rows.Count(row => IsInRange(row) && double.IsNaN(row.Count)));

        // The epidemic starts one step before the first count, so that count cannot cover more.
        if (Points.Count > 0 && lengths.GetValueOrDefault(Points[0].Time, 1) > 1)
        {
            Points[0] = Points[0] with { Count = Math.Round(Points[0].Count / lengths[Points[0].Time]) };
            lengths[Points[0].Time] = 1;
            _findings.Add(Found.Input(
                "first-total",
                $"The difference that ends at {axis.Label(Points[0].Time)} covers several steps, "
                + "and the fit starts with its last step's share of it.").AsNote());
        }

        Lengths = [.. Points.Select(point => lengths.GetValueOrDefault(point.Time, 1))];
    }

    /// <summary>The counts, with their times in steps.</summary>
    public List<TimedCount> Points { get; }

    /// <summary>The steps that each count covers.</summary>
    public double[] Lengths { get; }

    public string? NotPrevalence { get; private set; }

    private bool IsInRange(TimedCount point) => point.Time >= _range.From && point.Time <= _range.To;

    private IEnumerable<double> Absent(double[] steps)
    {
        double first = Math.Ceiling(_range.From);
        return Enumerable.Range(0, (int)(_range.To - first + 1)).Select(i => first + i).Except(steps.Select(step => Math.Round(step)));
    }

    private Dictionary<double, double> TakeDifferences()
    {
        Dictionary<double, double> lengths = [];
        for (int i = Points.Count - 1; i > 0; i--)
        {
            lengths[Points[i].Time] = Points[i].Time - Points[i - 1].Time;
            Points[i] = Points[i] with { Count = Points[i].Count - Points[i - 1].Count };
        }

        // A first total far above the next steps' cases holds the cases of an unknown time before it.
        if (Points.Count > 2 && Points[0].Count > 5 + (2 * Points.Skip(1).Take(3).Max(point => point.Count / lengths[point.Time])))
        {
            if (IsInRange(Points[0]))
            {
                _findings.Add(Found.Input(
                    "first-total",
                    Invariant($"The first total, {Points[0].Count}, seems to hold the cases of many steps, ")
                    + "so only what was added to it is fitted.").AsNote());
            }

            Points[0] = Points[0] with { Time = double.NegativeInfinity };
        }

        return lengths;
    }

    private void SettleCorrections(string name, bool cumulative)
    {
        TimedCount[] corrections = [.. Points.Where(point => point.Count < 0 && IsInRange(point))];
        double total = Points.Where(point => point.Count > 0 && IsInRange(point)).Sum(point => point.Count);
        for (int i = 0; i < Points.Count; i++)
        {
            (TimedCount point, double owed) = (Points[i], -Points[i].Count);
            for (int before = i - 1; before >= 0 && owed > 0; before--)
            {
                double taken = Math.Min(owed, Points[before].Count);
                (Points[before], owed) = (Points[before] with { Count = Points[before].Count - taken }, owed - taken);
            }

            Points[i] = owed > 0
                ? throw _table.Error(point.Row, Invariant(
                    $"the count {point.Count} of {SafeText.Quote(name)} takes back more cases than came before it. ")
                    + "If it is a code for a missing value, leave the cell blank.")
                : point with { Count = Math.Max(0, point.Count) };
        }

        if (corrections.Length == 0)
        {
            return;
        }

        TimedCount largest = corrections.MinBy(point => point.Count);
        double removed = -corrections.Sum(point => point.Count);
        string what = cumulative ? Invariant($"The total falls by {-largest.Count}") : Invariant($"The count is {largest.Count}");
        string others = corrections.Length == 1
            ? ""
            : Invariant($" {corrections.Length} such corrections take back {removed} cases in all.");
        NotPrevalence = $"{what} at {_axis.Label(largest.Time)}, which can only be a correction.";
        Finding finding = Found.Input(
            "corrections",
            $"{what} at {_axis.Label(largest.Time)}. That was taken as a correction, and from the counts before it, latest first.{others}");
        bool isSuspect = removed > 0.1 * total || (!cumulative && largest.Count is -9 or -99 or -999 or -9999);
        string doubt = cumulative
            ? "Check that the figures are running totals."
            : "If it is a code for a missing value, leave the cell blank.";
        _findings.Add(isSuspect ? finding.WithAdvice(_ => doubt) : finding.AsNote());
    }

    // One mistyped date would add a long run of zeros, which slows the fitted growth or decline.
    private void TellOfStrays()
    {
        double total = Points.Sum(point => point.Count);
        if (Points.Count < 5)
        {
            return;
        }

        int after = Enumerable.Range(1, Points.Count - 1).MaxBy(i => Points[i].Time - Points[i - 1].Time);
        double gap = Points[after].Time - Points[after - 1].Time, before = Points.Take(after).Sum(point => point.Count);
        (bool isEarly, double strays) = (2 * before < total, Math.Min(before, total - before));
        if (gap < Math.Max(10, (Points[^1].Time - Points[0].Time) / 2) || strays > Math.Max(2, 0.02 * total))
        {
            return;
        }

        TimedCount nearest = Points[isEarly ? after - 1 : after];
        _findings.Add(Found.Input(
                "stray-date",
                Invariant($"{_table.Place(nearest.Row)}: the case at {_axis.Label(nearest.Time)} comes {gap:N0} steps ")
                + $"{(isEarly ? "before" : "after")} nearly all the others, and the steps between count as having none.")
            .Advising(
                isEarly ? "--from" : "--to", isEarly ? "CountOptions.From" : "CountOptions.To",
                setting => $"If the date is mistyped, correct it or leave it out with {setting}."));
    }

    private void TellOfSpacing(double usualGap) => _findings.Add(Found.Input(
            "step-length",
            Invariant($"Most counts are {usualGap:G3} steps apart, a step being {_axis.StepName}. ")
            + "The priors are in steps, and a count of new infections or removals is taken to cover one step.")
        .WithAdvice(reader => reader.UsesTheTool
            ? "--step sets its length. If the steps between had no cases, add --absent zero."
            : "The argument step sets its length. If the steps between had no cases, set CountOptions.Absent to Zero."));

    private void TellOfAbsent(double[] absent)
    {
        if (absent.Length == 0)
        {
            return;
        }

        // Small counts with never a 0 among them are the mark of a table that was made by counting cases.
        bool mayBeZeros = Points.Count > 0 && Points.Min(point => point.Count) is > 0 and <= 2;
        string count = absent.Length == 1 ? "One step has no row, at" : Invariant($"{absent.Length:N0} steps have no row, the first at");
        Finding finding = Found.Input(
                "absent-steps",
                $"{count} {_axis.Label(absent[0])}. Such a count is taken as not known{(mayBeZeros ? ", though no row has a 0" : "")}.")
            .Advising("--absent zero", "CountOptions.Absent = Zero", setting => $"If no row means no cases, use {setting}.");
        _findings.Add(mayBeZeros ? finding : finding.AsNote());
    }

    private void TellOfMissing(int missing)
    {
        if (missing > 0)
        {
            _findings.Add(Found.Input(
                "missing-counts",
                Invariant($"{missing} of the counts {(missing == 1 ? "is" : "are")} missing and left out."),
                "If a blank means no cases, write 0."));
        }
    }
}
