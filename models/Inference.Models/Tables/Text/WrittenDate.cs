using System.Globalization;
using System.Text.RegularExpressions;

namespace Inference.Models.Tables.Text;

/// <summary>The three numbers of a date as they were written, and their order if the writing itself shows it.</summary>
internal readonly partial record struct WrittenDate(int First, int Second, int Third, DateOrder? Order, bool ShortYear)
{
    // Outside these lie typing slips, and the years of the Persian, Islamic and Buddhist calendars.
    private const int FirstYear = 1500;
    private const int LastYear = 2199;
    private const int LongestDate = 80;

    // English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or more is accepted.
    private static readonly string[][] Months = Array.ConvertAll<string, string[]>(
    [
        "january januar jänner janvier enero gennaio janeiro januari",
        "february februar février fevrier febrero febbraio fevereiro februari",
        "march märz maerz mrz mars marzo março maart mrt",
        "april avril abril aprile",
        "may mai mayo maggio maio mei",
        "june juni juin junio giugno junho",
        "july juli juillet julio luglio julho",
        "august août aout agosto augustus",
        "september septembre septiembre settembre setembro",
        "october oktober octobre octubre ottobre outubro",
        "november novembre noviembre novembro",
        "december dezember décembre decembre diciembre dicembre dezembro",
    ], names => names.Split(' '));

    private static readonly string[] Weekdays = ("monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch "
        + "donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves "
        + "viernes sábado domingo").Split(' ');

    private static readonly string[] Fillers = ["st", "nd", "rd", "th", "of", "the", "de", "del", "er", "年", "月", "日", "년", "월", "일"];

    /// <summary>Null unless the text has the shape of a date. It may still name a day that does not exist.</summary>
    public static WrittenDate? Parse(string text)
    {
        if (text.Length is < 5 or > LongestDate)
        {
            return null;
        }

        string date = TimeOfDay().Replace(CellText.Fold(text), " ").Trim();
        if (date.Length == 8 && int.TryParse(date, NumberStyles.None, CultureInfo.InvariantCulture, out int compact))
        {
            return new WrittenDate(compact / 10_000, compact / 100 % 100, compact % 100, DateOrder.YearFirst, false);
        }

        List<string> numbers = [];
        int month = 0;
        foreach (string part in Parts().Matches(date).Select(match => match.Value))
        {
            if (char.IsAsciiDigit(part[0]))
            {
                numbers.Add(part);
            }
            else if (Fillers.Contains(part))
            {
                continue;
            }
            else if (month == 0 && MonthOf(part) is > 0 and int named)
            {
                month = named;
            }
            else if (!Starts(Weekdays, part))
            {
                return null;
            }
        }

        int[] values = [.. numbers.Select(number => int.Parse(number, CultureInfo.InvariantCulture))];
        return (month, numbers.Select(number => number.Length).ToArray()) switch
        {
            (0, [>= 3, <= 2, <= 2]) => new WrittenDate(values[0], values[1], values[2], DateOrder.YearFirst, false),
            (0, [<= 2, <= 2, >= 2 and int digits]) => new WrittenDate(values[0], values[1], values[2], null, digits == 2),
            ( > 0, [>= 3, <= 2]) => new WrittenDate(values[0], month, values[1], DateOrder.YearFirst, false),
            ( > 0, [<= 2, >= 2 and int digits]) => new WrittenDate(values[0], month, values[1], DateOrder.DayFirst, digits == 2),
            _ => null,
        };
    }

    /// <summary>Excel counts days from the end of 1899. Numbers under 10,000 (1927) are more likely to be days of a study.</summary>
    public static WrittenDate? FromSerial(double serial)
    {
        if (serial is not (>= 10_000 and < 100_000))
        {
            return null;
        }

        DateOnly date = new DateOnly(1899, 12, 30).AddDays((int)serial);
        return new WrittenDate(date.Year, date.Month, date.Day, DateOrder.YearFirst, false);
    }

    /// <summary>What to ask for in place of a text that gave no date.</summary>
    public static string Expected(WrittenDate? written) => written switch
    {
        null => "a date such as 2024-07-01",
        { ShortYear: false } date when (date.Order == DateOrder.YearFirst ? date.First : date.Third) is < FirstYear or > LastYear =>
            FormattableString.Invariant($"a date of the Gregorian calendar with a year from {FirstYear} to {LastYear}"),
        _ => "a day that the calendar has",
    };

    /// <summary>The date, with the given order used if the writing shows none; null if there is no such day.</summary>
    public DateOnly? Read(DateOrder order)
    {
        (int year, int month, int day) = (Order ?? order) switch
        {
            DateOrder.DayFirst => (Third, Second, First),
            DateOrder.MonthFirst => (Third, First, Second),
            _ => (First, Second, Third),
        };
        year += !ShortYear ? 0 : year < 50 ? 2000 : 1900;
        bool exists =
            year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day) : null;
    }

    private static bool Starts(string[] names, string word) =>
        word.Length >= 3 && Array.Exists(names, name => name.StartsWith(word, StringComparison.Ordinal));

    private static int MonthOf(string word)
    {
        int first = Array.FindIndex(Months, names => Starts(names, word));
        return first == Array.FindLastIndex(Months, names => Starts(names, word)) ? first + 1 : 0;
    }

    [GeneratedRegex(@"(?<=[0-9][,.]?|[a-z])(t|:|_| at | )[0-2]?[0-9]:[0-5][0-9](:[0-6][0-9]([.,][0-9]+)?)? ?([ap]\.?m\.?)? ?"
        + @"(z|utc|gmt|[a-z]{1,3}[sde]t)? ?([+-][0-9]{2}(:?[0-9]{2})?)?", RegexOptions.ExplicitCapture)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"[0-9]{1,9}|\p{L}+|[^ ,./-]")]
    private static partial Regex Parts();
}
