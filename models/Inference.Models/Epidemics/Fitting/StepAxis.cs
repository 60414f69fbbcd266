using System.Globalization;
using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>Turns a table's dates or numbers into steps, the first of which is step 1, and back.</summary>
internal sealed class StepAxis
{
    private readonly double _first, _length;
    private readonly Unit _unit;
    private readonly DateOnly _firstDate;

    private StepAxis(double[] values, Unit unit, double length, DateOnly firstDate = default)
    {
        (_first, _unit, _length, _firstDate) = (values.Min(), unit, length, firstDate);
        Steps = Array.ConvertAll(values, value => Math.Round(1 + ((value - _first) / length), 9));
    }

    private enum Unit
    {
        Number,
        Day,
        Month,
    }

    /// <summary>The step of each row.</summary>
    public double[] Steps { get; }

    public bool HasDates => _unit != Unit.Number;

    /// <summary>Such as "1 day", "7 days" or "1 step".</summary>
    public string StepName =>
        Invariant($"{_length} ")
            + _unit switch { Unit.Day => "day", Unit.Month => "month", _ => _length == 1 ? "step" : "unit" } + (_length == 1 ? "" : "s");

    public static StepAxis OfRows(int count) => new([.. Enumerable.Range(1, count).Select(row => (double)row)], Unit.Number, 1);

    public static StepAxis Of(Table table, Column column, double? step, bool anyOrder)
    {
        // Excel's serial dates and 20240131 look like numbers.
        bool isDate = column.Required().Kind == ColumnKind.Date || column.Name.Contains("date", StringComparison.OrdinalIgnoreCase)
            || (column.Kind == ColumnKind.Number
                && column.Numbers().All(value => value is > 15000100 and < 22000000 && double.IsInteger(value)));
        if (!isDate)
        {
            double[] numbers = column.Numbers();
            CheckOrder(table, column, numbers, anyOrder);
            CheckNumbers(column, numbers, step);
            return new StepAxis(numbers, Unit.Number, step ?? 1);
        }

        DateOnly[] dates = Array.ConvertAll(column.Dates(), date => date!.Value);
        double[] days = Array.ConvertAll(dates, date => (double)date.DayNumber);
        CheckOrder(table, column, days, anyOrder);
        bool isMonthly = step is null && (dates.All(date => date.Day == dates[0].Day) || dates.All(IsMonthEnd));
        double[] values = isMonthly ? Array.ConvertAll(dates, date => (12.0 * date.Year) + date.Month) : days;
        double length = step
            ?? values.Aggregate(0L, (divisor, value) => MathNet.Numerics.Euclid.GreatestCommonDivisor(divisor, (long)(value - values[0])));
        return new StepAxis(values, isMonthly ? Unit.Month : Unit.Day, length, dates.Min());
    }

    /// <summary>The date or the number that the table would give this step.</summary>
    public string Label(double step)
    {
        double offset = (step - 1) * _length;
        if (!HasDates || !double.IsFinite(offset))
        {
            return Math.Round(_first + offset, _length < 1 ? 4 : 2).ToString(CultureInfo.InvariantCulture);
        }

        double days = _unit == Unit.Day ? offset : DaysIn(offset);
        int day = (int)Math.Clamp(_firstDate.DayNumber + Math.Round(days), 0, DateOnly.MaxValue.DayNumber);
        return DateOnly.FromDayNumber(day).ToString("O", CultureInfo.InvariantCulture);
    }

    private static bool IsMonthEnd(DateOnly date) => date.Day == DateTime.DaysInMonth(date.Year, date.Month);

    private static void CheckOrder(Table table, Column column, double[] values, bool anyOrder)
    {
        Dictionary<double, int> rows = [];
        for (int row = 0; row < values.Length; row++)
        {
            if (!rows.TryAdd(values[row], row))
            {
                throw Fault(row, Invariant($"is repeated from row {table.RowNumber(rows[values[row]])}. Give one count for each time."));
            }

            // In a time series, a row out of place is often a mistyped date, which sorting would hide.
            if (!anyOrder && row > 0 && values[row] < values[row - 1])
            {
                throw Fault(
                    row, $"is out of order: it follows {SafeText.Quote(column.Text(row - 1))}. Correct it, or add --sort if it is right.");
            }
        }

        InputException Fault(int row, string problem) =>
            table.Error(row, $"{SafeText.Quote(column.Text(row))} in column {SafeText.Quote(column.Name)} {problem}");
    }

    private static void CheckNumbers(Column column, double[] numbers, double? step)
    {
        if (step is null && Array.FindIndex(numbers, number => !double.IsInteger(number)) is >= 0 and var fraction)
        {
            throw column.Error(fraction, "a whole number of steps (or give the length of a step with --step)");
        }

        // From 202352 to 202401 is one week, not 49.
        if (numbers.All(number => number is > 150000 and < 220000 && number % 100 is >= 1 and <= 53)
            && Array.FindIndex(numbers, number => Math.Floor(number / 100) > Math.Floor(numbers.Min() / 100)) is >= 0 and var newYear)
        {
            throw column.Error(newYear, "dates, or steps that are numbered straight on rather than by year and week");
        }
    }

    private double DaysIn(double months)
    {
        double whole = Math.Clamp(Math.Floor(months), 13 - _first, (12 * 9999) - _first);
        DateOnly date = _firstDate.AddMonths((int)whole);
        int toMonthEnd = IsMonthEnd(_firstDate) ? DateTime.DaysInMonth(date.Year, date.Month) - date.Day : 0;
        return date.DayNumber + toMonthEnd - _firstDate.DayNumber + (30.4 * (months - whole));
    }
}
