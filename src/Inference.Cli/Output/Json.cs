using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace Inference.Cli.Output;

/// <summary>The shapes that --json shares between commands.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    /// <summary>A number at full precision, "inf" or "-inf", or null for one that does not exist.</summary>
    public static JsonNode? Number(double? value) => value switch
    {
        null or double.NaN => null,
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => value,
    };

    public static JsonArray Numbers(params IEnumerable<double> values) => List(values, value => Number(value));

    public static JsonObject Interval(double? estimate, double? lower, double? upper) =>
        new() { ["estimate"] = Number(estimate), ["lower"] = Number(lower), ["upper"] = Number(upper) };

    public static JsonObject Summary(ParameterSummary summary) => new()
    {
        ["mean"] = Number(summary.Mean),
        ["sd"] = Number(summary.Sd),
        ["lower"] = Number(summary.Lower),
        ["median"] = Number(summary.Median),
        ["upper"] = Number(summary.Upper),
        ["rhat"] = Number(summary.RHat),
        ["ess_bulk"] = Number(summary.EssBulk),
        ["ess_tail"] = Number(summary.EssTail),
        ["mcse_mean"] = Number(summary.McseMean),
    };

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);

    public static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> convert) =>
        new(items.Select(item => KeyValuePair.Create(key(item), convert(item))));

    public static string Write(JsonNode node) => node.ToJsonString(Layout);
}
