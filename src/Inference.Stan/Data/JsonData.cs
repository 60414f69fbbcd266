using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Inference.Stan.Syntax;

namespace Inference.Stan.Data;

/// <summary>
/// Reads CmdStan's JSON: one object, whose members are numbers, nested lists, or objects with the keys 1, 2, ... for tuples.
/// </summary>
internal static partial class JsonData
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        MaxDepth = ProgramLimits.Nesting,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    // CmdStan takes these words without quotes too, which JSON does not. A quoted text matches first, and is left as it is.
    [GeneratedRegex("""(?>"(?>[^"\\]+|\\.)*"?)|(?<word>[-+]?\b(?:NaN|Inf(?:inity)?)\b)""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BareWord { get; }

    public static Dictionary<string, Datum> Read(Source source)
    {
        using JsonDocument document = Parse(source);
        try
        {
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? Members(document.RootElement)
                : throw new Position(source, 0).Error("The data must be one JSON object, such as {\"N\": 2, \"y\": [1.5, 0.3]}.");
        }
        catch (InvalidOperationException failure)
        {
            throw new InputException($"{source.Name} holds text that is not valid Unicode.", failure);
        }
    }

    public static JsonObject Write(IEnumerable<KeyValuePair<string, Datum>> variables) =>
        new(variables.Where(entry => entry.Value is not Unreadable).Select(entry => KeyValuePair.Create(entry.Key, Write(entry.Value))));

    public static double? Special(string word) => word.ToUpperInvariant() switch
    {
        "NAN" or "-NAN" or "+NAN" => double.NaN,
        "INF" or "+INF" or "INFINITY" or "+INFINITY" => double.PositiveInfinity,
        "-INF" or "-INFINITY" => double.NegativeInfinity,
        _ => null,
    };

    private static JsonNode? Write(Datum datum) => datum switch
    {
        Numbers { Shape: [], Values: [var x] } => double.IsFinite(x) ? x : x.ToString(CultureInfo.InvariantCulture),
        Numbers { Shape: [var count, .. var inner], Values: var values } => new JsonArray([.. Enumerable.Range(0, count).Select(i =>
            Write(new Numbers(inner, values[(values.Length / count * i)..(values.Length / count * (i + 1))])))]),
        TupleArray array => new JsonArray([.. array.Items.Select(Write)]),
        TupleDatum tuple => Write(tuple.Parts),
        _ => null,
    };

    private static JsonDocument Parse(Source source, bool hasQuotedWords = false)
    {
        try
        {
            return JsonDocument.Parse(source.Text, Lenient);
        }
        catch (JsonException) when (!hasQuotedWords)
        {
            string quoted = BareWord.Replace(source.Text, match => match.Groups["word"].Success ? $"\"{match.Value}\"" : match.Value);
            return Parse(source with { Text = quoted }, hasQuotedWords: true);
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException)
        {
            int start = 0;
            for (long line = 0; line < (failure as JsonException)?.LineNumber; line++)
            {
                start = source.Text.IndexOf('\n', start) + 1;
            }

            int offset = (int)Math.Min(start + ((failure as JsonException)?.BytePositionInLine ?? 0), source.Text.Length);
            throw new Position(source, offset).Error(
                $"This is not valid JSON, or is nested more than {ProgramLimits.Nesting} deep. Check the commas, "
                + "the quotes and the brackets.");
        }
    }

    private static Dictionary<string, Datum> Members(JsonElement tuple)
    {
        Dictionary<string, Datum> members = [];
        foreach (JsonProperty member in tuple.EnumerateObject())
        {
            members[member.Name] = members.ContainsKey(member.Name) ? new Unreadable("is given twice") : Read(member.Value);
        }

        return members;
    }

    private static Datum Read(JsonElement element)
    {
        List<int> shape = [];
        JsonElement first = element;
        for (; first.ValueKind == JsonValueKind.Array; first = shape[^1] == 0 ? default : first[0])
        {
            shape.Add(first.GetArrayLength());
        }

        if (first.ValueKind == JsonValueKind.Object)
        {
            return shape.Count == 0 ? new TupleDatum(Members(element)) : new TupleArray([.. element.EnumerateArray().Select(Read)]);
        }

        List<double> values = [];
        return Collect(element, shape, 0, values) is { } problem ? new Unreadable(problem) : new Numbers([.. shape], [.. values]);
    }

    /// <returns>What is wrong, or null.</returns>
    private static string? Collect(JsonElement element, List<int> shape, int axis, List<double> values)
    {
        if (axis < shape.Count || element.ValueKind == JsonValueKind.Array)
        {
            if (axis == shape.Count || element.ValueKind != JsonValueKind.Array || element.GetArrayLength() != shape[axis])
            {
                return "is ragged: all its rows must be equally long";
            }

            return element.EnumerateArray().Select(item => Collect(item, shape, axis + 1, values))
                .FirstOrDefault(problem => problem is not null);
        }

        double? number = element.ValueKind switch
        {
            JsonValueKind.Number => element.GetDouble(),
            JsonValueKind.String => Special(element.GetString()!),
            JsonValueKind.True => 1,
            JsonValueKind.False => 0,
            _ => null,
        };
        if (number is null)
        {
            string text = element.GetRawText();
            return string.Create(
                CultureInfo.InvariantCulture,
                $"has {text[..Math.Min(text.Length, 30)]} as its value {values.Count + 1}, which is no number");
        }

        values.Add(number.Value);
        return null;
    }
}
