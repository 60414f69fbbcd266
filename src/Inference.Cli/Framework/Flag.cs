using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;

namespace Inference.Cli.Framework;

/// <summary>
/// Flags of each kind, which are null when absent. They parse strictly and alike in every locale: the parser's own
/// conversion would read "0,95" as 95.
/// </summary>
internal static class Flag
{
    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    /// <summary>A flag that may be given many times. It is empty when absent.</summary>
    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<int?> Integer(string name, string description, int least = 0) =>
        Parsed<int?>(name, "N", description, $"a whole number from {least} to {int.MaxValue}", text =>
            ToNumber(text) is { } value && double.IsInteger(value) && value >= least && value <= int.MaxValue ? (int)value : null);

    public static Option<long?> LongInteger(string name, string description) =>
        Parsed<long?>(name, "N", description, "a whole number", text =>
            long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) ? value : null);

    public static Option<double?> Number(string name, string description, string placeholder = "X") =>
        Parsed(name, placeholder, description, "a number, with a point for decimals", ToNumber);

    /// <summary>Numbers between commas, such as 0.8,0.99. With a <paramref name="count"/>, exactly that many.</summary>
    public static Option<double[]?> Numbers(string name, string placeholder, string description, int? count = null)
    {
        string expected = $"{(count is null ? "" : $"{count} ")}numbers between commas ({placeholder}), with a point for decimals";
        return Parsed(name, placeholder, description, expected, text =>
        {
            double?[] values = [.. text.Split(',').Select(ToNumber)];
            return values.Contains(null) || values.Length != (count ?? values.Length) ? null : Array.ConvertAll(values, x => x!.Value);
        });
    }

    /// <summary>One of an enum's members, written in kebab case: StrictSecondary is strict-secondary.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var members = Enum.GetValues<T>().ToDictionary(Word, member => (T?)member, StringComparer.OrdinalIgnoreCase);
        return Parsed(
            name, string.Join('|', members.Keys), description, $"one of {string.Join(", ", members.Keys)}", members.GetValueOrDefault);
    }

    /// <summary>How <see cref="Choice"/> spells a member.</summary>
    public static string Word<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    /// <summary>
    /// A flag with one value, where <paramref name="parse"/> gives null for text that is not <paramref name="expected"/>.
    /// </summary>
    public static Option<T?> Parsed<T>(string name, string placeholder, string description, string expected, Func<string, T?> parse)
    {
        return new(name) { HelpName = placeholder, Description = description, Arity = ArgumentArity.ExactlyOne, CustomParser = Parse };

        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[0].Value;
            T? value = parse(text);
            if (value is null)
            {
                result.AddError($"{name} is '{text}', but it must be {expected}.");
            }

            return value;
        }
    }

    public static Option<T> AsRequired<T>(this Option<T> flag)
    {
        flag.Required = true;
        return flag;
    }

    private static double? ToNumber(string text) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
}
