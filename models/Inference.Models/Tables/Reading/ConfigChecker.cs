using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Walks a config beside the type that it is for. It names each mistake in the user's terms, which the serializer does not,
/// and returns a copy with keys and values spelt as the serializer wants them.
/// </summary>
internal sealed class ConfigChecker(string name, JsonSerializerOptions options)
{
    public JsonNode? Check(JsonElement value, Type type) => Check(value, type, "", nullable: false);

    private JsonNode? Check(JsonElement value, Type declared, string path, bool nullable)
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (value.ValueKind == JsonValueKind.Null && (nullable || type != declared))
        {
            return null;
        }

        JsonTypeInfo info = options.GetTypeInfo(type);
        return info.Kind switch
        {
            JsonTypeInfoKind.Object when info.PolymorphismOptions is null => CheckRecord(value, info, path),
            JsonTypeInfoKind.Dictionary => new JsonObject(Members(value, path, key => key).Select(member =>
                KeyValuePair.Create(member.Name, Check(member.Value, info.ElementType!, Join(path, member.Name), nullable: false)))),
            JsonTypeInfoKind.Enumerable when value.ValueKind != JsonValueKind.Array => throw Mismatch(value, path, "a list in [ ]"),
            JsonTypeInfoKind.Enumerable => new JsonArray([.. value.EnumerateArray().Select((item, index) =>
                Check(item, info.ElementType!, FormattableString.Invariant($"{path}[{index}]"), nullable: false))]),
            _ => CheckValue(value, type, path),
        };
    }

    private JsonObject CheckRecord(JsonElement value, JsonTypeInfo info, string path)
    {
        JsonPropertyInfo[] settable =
            [.. info.Properties.Where(property => property.Set is not null || property.AssociatedParameter is not null)];
        string[] keys = Array.ConvertAll(settable, property => property.Name);
        var copy = new JsonObject();
        foreach (JsonProperty member in Members(value, path, Names.Key).Where(member => member.Name != "$schema"))
        {
            JsonPropertyInfo property = Array.Find(settable, each => Names.Key(each.Name) == Names.Key(member.Name))
                ?? throw new InputException($"{name} has the unknown key {SafeText.Quote(Join(path, member.Name))}."
                    + $"{Names.Suggest(member.Name, keys)} The keys there are {Names.List(keys)}.");
            string inner = Join(path, property.Name);
            copy[property.Name] = property.CustomConverter is null
                ? Check(member.Value, property.PropertyType, inner, property.IsSetNullable)
                : Copy(member.Value, inner);
        }

        return Array.Find(settable, property => property.IsRequired && !copy.ContainsKey(property.Name)) is JsonPropertyInfo absent
            ? throw new InputException($"{name} lacks the key {SafeText.Quote(Join(path, absent.Name))}.")
            : copy;
    }

    private JsonNode? CheckValue(JsonElement value, Type type, string path)
    {
        string text = TextOf(value);
        double number = NumberText.Parse(text.Trim(), '.');
        if (type.IsEnum)
        {
            string[] choices = [.. Enum.GetValues(type).Cast<object>()
                .Select(choice => JsonSerializer.SerializeToElement(choice, type, options).ToString())];
            return Array.Find(choices, choice => Names.Key(choice) == Names.Key(text))
                ?? throw Mismatch(value, path, $"one of {Names.List(choices)}");
        }

        if (type == typeof(DateOnly))
        {
            return CellText.Of(DateText.Parse(text, $"In {name}, {SafeText.Quote(path)}"));
        }

        // In a string, "1,234" could be either number.
        bool isNumber = !double.IsNaN(number) && !text.Contains(',');
        return Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => bool.TryParse(text, out bool answer) ? answer : throw Mismatch(value, path, "true or false"),
            TypeCode.String =>
                value.ValueKind is JsonValueKind.String or JsonValueKind.Number ? text : throw Mismatch(value, path, "text in quotes"),
            TypeCode.Double when isNumber && double.IsFinite(number) => number,
            TypeCode.Double when isNumber && value.ValueKind == JsonValueKind.String => number > 0 ? "Infinity" : "-Infinity",
            TypeCode.Double => throw Mismatch(value, path, "a number"),
            TypeCode.Int32 when isNumber && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue => (int)number,
            TypeCode.Int32 =>
                throw Mismatch(value, path, double.IsInteger(number) ? "a whole number under 2,147,483,648" : "a whole number"),
            _ => Copy(value, path),
        };
    }

    /// <summary>A value that has a converter of its own is only searched for repeated keys.</summary>
    private JsonNode? Copy(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object => new JsonObject(
            Members(value, path, key => key)
                .Select(member => KeyValuePair.Create(member.Name, Copy(member.Value, Join(path, member.Name))))),
        JsonValueKind.Array => new JsonArray([.. value.EnumerateArray().Select(item => Copy(item, path))]),
        _ => JsonValue.Create(value),
    };

    private IEnumerable<JsonProperty> Members(JsonElement value, string path, Func<string, string> keyOf)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            throw Mismatch(value, path, "keys and values in { }");
        }

        HashSet<string> seen = [];
        return value.EnumerateObject().Select(member => seen.Add(keyOf(member.Name))
            ? member
            : throw new InputException($"{name} has the key {SafeText.Quote(Join(path, member.Name))} twice. Keep one."));
    }

    private InputException Mismatch(JsonElement value, string path, string expected) =>
        new($"{name}{(path.Length == 0 ? "" : $", key {SafeText.Quote(path)}")}: expected {expected}, "
        + $"but found {SafeText.Quote(TextOf(value))}.");

    private static string TextOf(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";
}
