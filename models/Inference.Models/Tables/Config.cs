using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Inference.Models.Tables.Reading;

namespace Inference.Models.Tables;

/// <summary>
/// Reads JSON settings into records: the key <c>max_infections</c> sets the property <c>MaxInfections</c>, and the text
/// "all-subsequent" is the enum member <c>AllSubsequent</c>. Comments and trailing commas are allowed.
/// A key that is unknown or given twice is an error.
/// </summary>
public static class Config
{
    internal static readonly JsonSerializerOptions Options = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        AllowOutOfOrderMetadataProperties = true,
        RespectNullableAnnotations = true,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    /// <summary>Reads a file in UTF-8, UTF-16 or Windows-1252. The path "-" is standard input.</summary>
    /// <exception cref="InputException">The file is not JSON, or does not fit <typeparamref name="T"/>.</exception>
    public static T Read<T>(string path)
    {
        string name = InputFile.NameOf(path);
        using Stream stream = InputFile.Open(path);
        try
        {
            using MemoryStream bytes = Encodings.ToUtf8(new SourceStream(stream, name, Limits.ConfigBytes), name, null).ReadToEnd();
            return Parse<T>(Encodings.Decode(bytes.ToArray()), name);
        }
        catch (Exception error) when (error is IOException or DecoderFallbackException)
        {
            throw new InputException($"{name} cannot be read as text: {SafeText.ForTerminal(error.Message)}", error);
        }
    }

    /// <summary>Reads JSON text. Messages call it by the given name.</summary>
    /// <exception cref="InputException">The text is not JSON, or does not fit <typeparamref name="T"/>.</exception>
    public static T Parse<T>(string json, string name = "the config")
    {
        using JsonDocument document = ParseDocument(json.TrimStart('\uFEFF'), name);
        try
        {
            return new ConfigChecker(name, Options).Check(document.RootElement, typeof(T)).Deserialize<T>(Options)!;
        }
        catch (JsonException error)
        {
            string place = error.Path is ['$', '.', .. var key] ? $", key {SafeText.Quote(key)}" : "";
            throw new InputException($"{name}{place}: {SafeText.ForTerminal(error.Message.Split(" Path: ")[0])}", error);
        }
        catch (InvalidOperationException error)
            when (error.InnerException is not null || error.Message.Contains("UTF-16", StringComparison.Ordinal))
        {
            throw new InputException($"{name} has a \\u escape that is not a whole character.", error);
        }
    }

    /// <summary>Writes settings as JSON that <see cref="Parse"/> reads back.</summary>
    public static string ToJson<T>(T value) => JsonSerializer.Serialize(value, Options);

    private static JsonDocument ParseDocument(string json, string name)
    {
        if (string.IsNullOrWhiteSpace(json))
        {
            throw new InputException($"{name} is empty. The shortest config is {{}}.");
        }

        try
        {
            var lenient = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            return JsonDocument.Parse(Encoding.UTF8.GetBytes(json = json.ReplaceLineEndings("\n")), lenient);
        }
        catch (JsonException error)
        {
            int line = (int)(error.LineNumber ?? 0);
            string text = json.Split('\n').ElementAtOrDefault(line)?.Trim() ?? "";
            string cause = text.AsSpan().ContainsAny("“”„") ? "JSON needs straight quotes (\"), not curly ones."
                : SafeText.ForTerminal(error.Message.Split(" LineNumber: ")[0]);
            throw new InputException(
                FormattableString.Invariant($"{name}, line {line + 1} is not valid JSON: {SafeText.Quote(text)}. {cause}"), error);
        }
    }
}
