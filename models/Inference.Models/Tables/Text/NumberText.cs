using System.Globalization;

namespace Inference.Models.Tables.Text;

/// <summary>Reads one number under a given decimal mark. What is not a number under that mark is NaN.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;
    private const char ArabicDecimalMark = '٫';
    private const char ArabicThousandsMark = '٬';

    public static bool IsNumber(string text) => !double.IsNaN(ParseEitherWay(text));

    /// <summary>For uses in which 1,234 may be taken either way.</summary>
    public static double ParseEitherWay(string text) => Parse(text, '.') is var value && !double.IsNaN(value) ? value : Parse(text, ',');

    public static double Parse(string text, char mark)
    {
        ReadOnlySpan<char> rest = CellText.Plain(text);
        if (rest.Length is 0 or > LongestNumber)
        {
            return double.NaN;
        }

        double sign = rest[0] == '-' ? -1 : 1;
        rest = rest[0] is '-' or '+' ? rest[1..] : rest;
        if (rest is "∞" || rest.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || rest.Equals("infinity", StringComparison.OrdinalIgnoreCase))
        {
            return sign * double.PositiveInfinity;
        }

        int end = rest.IndexOfAny([mark, ArabicDecimalMark, 'e', 'E']);
        ReadOnlySpan<char> whole = end < 0 ? rest : rest[..end];
        if (whole.ContainsAnyExceptInRange('0', '9') && (rest.ContainsAny('e', 'E') || !IsGrouped(whole)))
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[rest.Length];
        int length = 0;
        for (int i = 0; i < rest.Length; i++)
        {
            char letter = rest[i];
            if (char.IsAsciiDigit(letter) || (i >= whole.Length && letter is 'e' or 'E' or '+' or '-'))
            {
                plain[length++] = letter;
            }
            else if (i == whole.Length)
            {
                plain[length++] = '.';
            }
            else if (i > whole.Length)
            {
                return double.NaN;
            }
        }

        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Style, CultureInfo.InvariantCulture, out double value) ? sign * value : double.NaN;
    }

    /// <summary>Digits in threes with one kind of separator, or in India's twos before a last three (12,34,567).</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        char separator = whole[first];
        if (first is 0 or > 3 || whole[0] == '0' || separator is not (',' or '.' or ' ' or '\'' or ArabicThousandsMark))
        {
            return false;
        }

        ReadOnlySpan<char> groups = whole[(first + 1)..];
        int size = separator == ',' && first < 3 && groups.IndexOf(separator) == 2 ? 2 : 3;
        foreach (Range range in groups.Split(separator))
        {
            ReadOnlySpan<char> group = groups[range];
            if (group.Length != (range.End.Value == groups.Length ? 3 : size) || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
