using Inference.Models.Tables.Text;

namespace Inference.Models.Tables;

/// <summary>Reads one date, in any form that a table may hold.</summary>
public static class DateText
{
    /// <summary>Reads the date.</summary>
    /// <param name="text">The date as it was typed.</param>
    /// <param name="name">What a message calls it, such as "--start".</param>
    /// <param name="order">How to read a date such as 01/02/2024.</param>
    /// <exception cref="InputException">The text is not a date, or could be more than one.</exception>
    public static DateOnly Parse(string text, string name, DateOrder? order = null)
    {
        WrittenDate? written = WrittenDate.Parse(CellText.Trim(text));
        DateOrder[] orders = order is DateOrder given ? [given] : [DateOrder.DayFirst, DateOrder.MonthFirst];
        DateOnly[] readings = [.. orders.Select(each => written?.Read(each)).OfType<DateOnly>().Distinct()];
        return readings switch
        {
            [DateOnly only] => only,
            [] => throw new InputException($"{name} is {SafeText.Quote(text)}: expected {WrittenDate.Expected(written)}."),
            _ => throw new InputException($"{name} is {SafeText.Quote(text)}, which could be day first or month first. "
                + FormattableString.Invariant($"Write it as {readings[0]:O} or {readings[1]:O}.")),
        };
    }

    internal static bool IsDate(string text) =>
        WrittenDate.Parse(CellText.Trim(text)) is { } date && Enum.GetValues<DateOrder>().Any(order => date.Read(order) is not null);
}
