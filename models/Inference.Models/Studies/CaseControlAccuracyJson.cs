using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Inference.Models.CaseControl;

namespace Inference.Models.Studies;

/// <summary>A prior of accuracy in a study's plan: a range as [low, high], a fixed one as a number, or counts as an object.</summary>
internal sealed class CaseControlAccuracyJson : JsonConverter<PriorRange>
{
    public override PriorRange Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonNode.Parse(ref reader) switch
        {
            JsonArray and [{ } lower, { } upper] => new((double)lower, (double)upper),
            JsonValue value => PriorRange.Exactly((double)value),
            JsonObject counts when (counts["correct"], counts["total"]) is ({ } correct, { } total) =>
                PriorRange.FromCounts((int)correct, (int)total),
            _ => throw new JsonException("An accuracy is a list of two numbers, one number, or the counts correct and total."),
        };

    public override void Write(Utf8JsonWriter writer, PriorRange value, JsonSerializerOptions options)
    {
        JsonNode node = value switch
        {
            { Counts: var (correct, total) } => new JsonObject { ["correct"] = correct, ["total"] = total },
            { IsFixed: true } => JsonValue.Create(value.Lower),
            _ => new JsonArray(value.Lower, value.Upper),
        };
        node.WriteTo(writer, options);
    }
}
