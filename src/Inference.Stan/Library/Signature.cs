using Inference.Stan.Syntax;

namespace Inference.Stan.Library;

/// <summary>The types that a function takes and gives, written as in <c>vector|row, int -> =0</c>.</summary>
/// <remarks>
/// A parameter lists the types that it accepts between bars, each with <c>[]</c> for an array dimension or <c>[*]</c> for any number of
/// them, and may start with <c>data</c>. A last parameter <c>...</c> takes any further arguments. A result of <c>=0</c> is the type of
/// the first argument, <c>^0</c> that type with reals for integers, and parts between <c>&amp;</c> make a tuple.
/// </remarks>
internal sealed class Signature(string text)
{
    private static readonly Dictionary<string, string> Groups = new()
    {
        ["ints"] = "int|int[]",
        ["reals"] = "real|real[]|vector|row",
        ["list"] = "real[]|vector|row",
        ["dense"] = "vector|row|matrix",
        ["vectors"] = "vector|row|vector[]|row[]",
        ["numeric"] = "real[*]|vector[*]|row[*]|matrix[*]",
    };

    /// <summary>
    /// Takes the place of the written result, for a rule that the notation cannot say. Null means that the types do not fit.
    /// </summary>
    public Func<StanType[], StanType?>? Rule { get; init; }

    private string[] Parameters =>
        field ??= text.Split("->")[0].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static StanType TypeOf(string name) => name switch
    {
        _ when name.Contains('&') => new(Kind.Tuple, 0, [.. name.Split('&').Select(TypeOf)]),
        [.. var element, '[', ']'] => TypeOf(element).InArray(),
        "row" => StanType.RowVector,
        _ => new(Enum.Parse<Kind>(name, ignoreCase: true)),
    };

    /// <summary>For each parameter, those of some samples that it accepts.</summary>
    public IEnumerable<T[]> Choices<T>(T[] samples, Func<T, StanType> typeOf) => Parameters.TakeWhile(parameter => parameter != "...")
        .Select(parameter => Array.FindAll(samples, sample => Accepts(parameter.Split(' ')[^1], typeOf(sample))));

    public bool NeedsData(int argument) =>
        argument < Parameters.Length && Parameters[argument].StartsWith("data ", StringComparison.Ordinal);

    public StanType? Match(StanType[] given)
    {
        int count = Parameters is [.., "..."] ? Parameters.Length - 1 : Parameters.Length;
        if (given.Length < count || (given.Length > count && count == Parameters.Length)
            || Enumerable.Range(0, count).Any(i => !Accepts(Parameters[i].Split(' ')[^1], given[i]))
            || given.Skip(count).Any(type => type.Kind == Kind.Function))
        {
            return null;
        }

        return Rule is not null ? Rule(given) : text.Split("->")[1].Trim() switch
        {
            ['=', var place] => given[place - '0'],
            ['^', var place] => given[place - '0'].Promoted,
            var name => TypeOf(name),
        };
    }

    public override string ToString() => $"({string.Join(", ", Parameters.Select(parameter => parameter
        .Replace("list", Groups["list"], StringComparison.Ordinal).Replace("dense", Groups["dense"], StringComparison.Ordinal)
        .Replace("row", "row_vector", StringComparison.Ordinal).Replace("|", " or ", StringComparison.Ordinal)))})";

    private static bool Accepts(string pattern, StanType given) => pattern switch
    {
        _ when pattern.Contains('|') => pattern.Split('|').Any(choice => Accepts(choice, given)),
        _ when Groups.TryGetValue(pattern, out string? group) => Accepts(group, given),
        "any" => given.Kind != Kind.Function,
        "array" => given.Dimensions > 0,
        [.. var element, '[', '*', ']'] => Accepts(element, given with { Dimensions = 0 }),
        _ => TypeOf(pattern).Accepts(given),
    };
}
