using Inference.Models.Tables.Text;
using Inference.Results;

namespace Inference.Models.Tables.Values;

/// <summary>Reads each entry of a column as a date, with one order of day and month for them all.</summary>
internal static class DateColumn
{
    // 1970-01-01 in Excel. Stata, SAS and R count from 1960 or 1970, so that today's dates fall below it.
    private const int DoubtfulSerial = 25_569;

    public static DateOnly?[] Read(Column column)
    {
        column.CheckFormulas();
        WrittenDate?[] written = Parse(column);
        DateOrder order = column.Table.Options.DateOrder ?? InferOrder(column, written);
        DateOnly?[] dates = Resolve(written, order, out int misfit);
        if (misfit >= 0)
        {
            string told = column.Table.Options.DateOrder is not null && written[misfit]?.Order is null
                ? ", in the order of --date-order"
                : "";
            throw column.ErrorAtEntry(misfit, WrittenDate.Expected(written[misfit]) + told);
        }

        CheckSpan(column, dates);
        return dates;
    }

    private static WrittenDate?[] Parse(Column column)
    {
        var written = new WrittenDate?[column.Cells.EntryCount];
        bool warned = false;
        for (int entry = 0; entry < written.Length; entry++)
        {
            string text = column.Trimmed(entry);
            if (CellText.IsMissingValue(text))
            {
                continue;
            }

            double serial = NumberText.ParseEitherWay(text);
            written[entry] = WrittenDate.FromSerial(serial) ?? WrittenDate.Parse(text)
                ?? throw column.ErrorAtEntry(entry, WrittenDate.Expected(null));
            if (serial < DoubtfulSerial && !warned)
            {
                warned = true;
                column.Table.Warn(Found.Input("date-as-number", column.Remark(entry, FormattableString.Invariant(
                    $"was read as Excel's number for {written[entry]?.Read(default):O}. Stata, SAS and R count from other days."))));
            }
        }

        return written;
    }

    private static DateOrder InferOrder(Column column, WrittenDate?[] written)
    {
        if (Array.TrueForAll(written, date => date is not { Order: null }))
        {
            return DateOrder.YearFirst;
        }

        DateOnly?[] dayFirst = Resolve(written, DateOrder.DayFirst, out int notDayFirst);
        DateOnly?[] monthFirst = Resolve(written, DateOrder.MonthFirst, out int notMonthFirst);
        DateOnly?[] yearFirst = Resolve(written, DateOrder.YearFirst, out int notYearFirst);
        if (notDayFirst >= 0 && notMonthFirst >= 0)
        {
            int impossible = Enumerable.Range(0, written.Length)
                .FirstOrDefault(entry => written[entry] is not null && dayFirst[entry] is null && monthFirst[entry] is null, -1);
            string hint = notYearFirst < 0 ? " (if the year is first, give --date-order ymd)" : "";
            throw impossible >= 0
                ? column.ErrorAtEntry(impossible, WrittenDate.Expected(written[impossible]) + hint)
                : column.Problem(
                    notMonthFirst, $"has the day first, but {column.Mention(notDayFirst)} has the month first. Use one order in a column.");
        }

        DateOnly?[] chosen = notDayFirst < 0 ? dayFirst : monthFirst;
        if (notDayFirst < 0 && notMonthFirst < 0 && FirstDifference(dayFirst, monthFirst) is >= 0 and int open)
        {
            throw column.Problem(open, FormattableString.Invariant(
                $"could be {dayFirst[open]:O} or {monthFirst[open]:O}, and no other date ")
                + "in the column tells which. Give --date-order dmy for the first or --date-order mdy for the second.");
        }

        // 24/01/13 can always be read year first. That is rare, so ask only if it brings the dates much closer together.
        if (notYearFirst < 0 && 2 * Span(yearFirst) < Span(chosen) && FirstDifference(chosen, yearFirst) is >= 0 and int doubtful)
        {
            throw column.Problem(doubtful, FormattableString.Invariant($"could be {chosen[doubtful]:O} or {yearFirst[doubtful]:O}. ")
                + $"Give --date-order {(notDayFirst < 0 ? "dmy" : "mdy")} for the first or --date-order ymd for the second.");
        }

        return notDayFirst < 0 ? DateOrder.DayFirst : DateOrder.MonthFirst;
    }

    private static DateOnly?[] Resolve(WrittenDate?[] written, DateOrder order, out int misfit)
    {
        DateOnly?[] dates = Array.ConvertAll(written, date => date?.Read(order));
        misfit = Enumerable.Range(0, dates.Length).FirstOrDefault(entry => written[entry] is not null && dates[entry] is null, -1);
        return dates;
    }

    private static int FirstDifference(DateOnly?[] left, DateOnly?[] right) =>
        Enumerable.Range(0, left.Length).FirstOrDefault(entry => left[entry] != right[entry], -1);

    private static int Span(DateOnly?[] dates) => dates.Max()?.DayNumber - dates.Min()?.DayNumber ?? 0;

    /// <summary>Names the end that lies further from the middle, since that is the one that was mistyped.</summary>
    private static void CheckSpan(Column column, DateOnly?[] dates)
    {
        if (Span(dates) > Limits.DaysSpanned.Maximum)
        {
            DateOnly[] sorted = [.. dates.OfType<DateOnly>().Order()];
            bool late = sorted[^1].DayNumber + sorted[0].DayNumber >= 2 * sorted[sorted.Length / 2].DayNumber;
            (DateOnly stray, DateOnly other) = late ? (sorted[^1], sorted[0]) : (sorted[0], sorted[^1]);
            throw column.Problem(
                Array.IndexOf(dates, stray),
                $"is so far from {column.Mention(Array.IndexOf(dates, other))} that it is past the limit of {Limits.DaysSpanned}. "
                + "Check the year.");
        }
    }
}
