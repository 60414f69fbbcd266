using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Common;
using Inference.Models.CaseControl;

namespace Inference.Models.Studies;

/// <summary>How the files of a study folder are written and read.</summary>
internal static class StudyJson
{
    public static JsonSerializerOptions Options { get; } =
        new(Tables.Config.Options) { RespectRequiredConstructorParameters = true, Converters = { new RangeAsPair() } };

    public static void Write<T>(string path, T value) =>
        AtomicFile.Replace(path, temporary => File.WriteAllText(temporary, JsonSerializer.Serialize(value, Options) + "\n"));

    /// <summary>The file's contents, or null if it is absent or damaged.</summary>
    public static T? TryRead<T>(string path)
        where T : class
    {
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<T>(File.ReadAllText(path), Options) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed class RangeAsPair : JsonConverter<PriorRange>
    {
        public override PriorRange Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<double[]>(ref reader, options) is [var lower, var upper]
                ? new(lower, upper)
                : throw new JsonException("A range is a list of two numbers.");

        public override void Write(Utf8JsonWriter writer, PriorRange value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new[] { value.Lower, value.Upper }, options);
    }
}
