using System.Globalization;
using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>Turns dates, weeks or numbers into steps, the first of which is step 1, and back.</summary>
internal sealed class StepAxis
{
    private const double DaysInMonth = 365.25 / 12;

    private static readonly string[] StartWords = ["start", "begin", "commenc"];

    private readonly RowTimes _times;
    private readonly double _first, _length;
    private readonly bool _isMonthly;

    /// <param name="times">How the table writes its times.</param>
    /// <param name="values">Those that have a count, rising.</param>
    /// <param name="step">The length of a step, if it is given.</param>
    public StepAxis(RowTimes times, double[] values, double? step)
    {
        (_times, _first) = (times, values[0]);
        _isMonthly = times is { AreDays: true, WeekSystem: null } && step is null
            && (values.All(day => DateOf(day).Day == DateOf(_first).Day) || values.All(day => IsMonthEnd(DateOf(day))));
        _length = step ?? (!times.AreDays ? 1 : values.Aggregate(
            0L, (divisor, value) => MathNet.Numerics.Euclid.GreatestCommonDivisor(divisor, (long)Math.Round(Since(value)))));
    }

    public string TimeName => _times switch
    {
        { WeekSystem: not null } => "week",
        { AreDays: true } => "date",
        { Source.Name: { Length: > 0 } name } => name,
        _ => "step",
    };

    /// <summary>Such as "1 day", "7 days" or "1 step".</summary>
    public string StepName
    {
        get
        {
            string ofDates = _isMonthly ? "month" : "day", ofNumbers = _length == 1 ? "step" : "unit";
            return Invariant($"{_length} {(_times.AreDays ? ofDates : ofNumbers)}{(_length == 1 ? "" : "s")}");
        }
    }

    public double? DaysInStep => _times.AreDays ? _length * (_isMonthly ? DaysInMonth : 1) : null;

    /// <summary>Whether the dates seem to be the first days of longer steps: by their column's name, as Mondays or as the 1st.</summary>
    public bool ShowsStarts => _times is { AreDays: true, ArePeriods: false, Source.Name: var name } && DaysInStep > 1
        && !name.Contains("end", StringComparison.OrdinalIgnoreCase)
        && (StartWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase))
            || (_isMonthly ? DateOf(_first).Day == 1 : _length == 7 && DateOf(_first).DayOfWeek == DayOfWeek.Monday));

    public double StepOf(double value) => Math.Round(1 + (Since(value) / _length), 9);

    /// <summary>The date, week or number that the table would give this step.</summary>
    public string Label(double step)
    {
        double offset = (step - 1) * _length;
        if (!_times.AreDays || !double.IsFinite(offset))
        {
            double number = _first + offset;
            number -= number >= _times.WeeksInYear + 1 ? _times.WeeksInYear!.Value : 0;
            return Math.Round(number, _length < 1 ? 4 : 2).ToString(CultureInfo.InvariantCulture);
        }

        int day = (int)Math.Clamp(_first + Math.Round(_isMonthly ? DaysIn(offset) : offset), 0, DateOnly.MaxValue.DayNumber);
        return _times.WeekSystem is { } system ? Weeks.Label(day, system) : DateOf(day).ToString("O", CultureInfo.InvariantCulture);
    }

    /// <summary>A time that the user typed, on the scale of the table's own.</summary>
    /// <remarks>Among dates, a week or a month stands for its first day, unless it ends a range.</remarks>
    public static double Parse(RowTimes times, string text, string name, DateOrder? order, bool endsRange)
    {
        if (!times.AreDays)
        {
            double number = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                ? value
                : throw new InputException(
                    $"{name} is {SafeText.Quote(text)}, but the times of the counts are numbers. Give such a number.");
            return times.WeeksInYear is { } weeks && number < times.Values.Where(double.IsFinite).Min() ? number + weeks : number;
        }

        if (Weeks.Parse(text.Trim()) is not var (year, part, isMarked))
        {
            return DateText.Parse(text, name, order).DayNumber;
        }

        WeekSystem system = times.WeekSystem ?? WeekSystem.Iso;
        bool isWeek = isMarked || times.WeekSystem is not null;
        Require.That(
            part <= (isWeek ? Weeks.CountIn(year, system) : 12), $"{name} is {SafeText.Quote(text)}, which the calendar does not have.");
        (int first, int last) = Weeks.DaysOf(year, part, isWeek ? system : null);
        return endsRange || times.ArePeriods ? last : first;
    }

    private static DateOnly DateOf(double day) => DateOnly.FromDayNumber((int)day);

    private static bool IsMonthEnd(DateOnly date) => date.Day == DateTime.DaysInMonth(date.Year, date.Month);

    private double Since(double value)
    {
        if (!_isMonthly)
        {
            return value - _first;
        }

        (DateOnly first, DateOnly date) = (DateOf(_first), DateOf(value));
        int months = (12 * (date.Year - first.Year)) + date.Month - first.Month;
        return months + (IsMonthEnd(first) && IsMonthEnd(date) ? 0 : (date.Day - first.Day) / DaysInMonth);
    }

    private double DaysIn(double months)
    {
        DateOnly first = DateOf(_first);
        double whole = Math.Clamp(Math.Floor(months), 12 * (2 - first.Year), 12 * (9998 - first.Year));
        DateOnly date = first.AddMonths((int)whole);
        int toMonthEnd = IsMonthEnd(first) ? DateTime.DaysInMonth(date.Year, date.Month) - date.Day : 0;
        return date.DayNumber + toMonthEnd - _first + (DaysInMonth * (months - whole));
    }
}
