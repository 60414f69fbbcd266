using System.Reflection;
using System.Text.Json;

namespace Inference.Tests.Language.Distributions;

public class ReferenceTests
{
    private static readonly JsonElement Rows = TestFiles.ReferenceJson("distributions.json");

    public static TheoryData<int> RowNumbers => [.. Enumerable.Range(0, Rows.GetArrayLength())];

    [Theory]
    [MemberData(nameof(RowNumbers))]
    public void RowHoldsEmittedAndInterpreted(int number)
    {
        JsonElement row = Rows[number];
        JsonProperty[] slopes = [.. row.GetProperty("gradient").EnumerateObject()];
        Exact.Holds(
            unknowns => LogDensity(row, name =>
                Array.FindIndex(slopes, slope => slope.Name == name) is >= 0 and var k ? unknowns[k] : At(row, name)),
            [.. slopes.Select(slope => At(row, slope.Name))],
            row.GetProperty("log_density").GetDouble(),
            [.. slopes.Select(slope => slope.Value.GetDouble())]);
    }

    [Theory]
    [MemberData(nameof(RowNumbers))]
    public void RowHoldsForObservedVectors(int number)
    {
        // Long enough for a vector loop and its remainder, with every argument that has a slope an unknown for each element.
        const int Length = 11;
        JsonElement row = Rows[number];
        JsonProperty[] slopes = [.. row.GetProperty("gradient").EnumerateObject().Where(slope => slope.Name != "x")];
        var model = new Model();
        Dictionary<string,
            Expr> unknowns = slopes.ToDictionary(slope => slope.Name, slope => model.Parameter(slope.Name, Dist.Flat(), length: Length));
        model.Observe(
            "x", Make(row, name => unknowns.GetValueOrDefault(name) ?? At(row, name)), Enumerable.Repeat(At(row, "x"), Length).ToArray());
        Exact.Holds(
            model,
            [.. slopes.SelectMany(slope => Enumerable.Repeat(At(row, slope.Name), Length))],
            Length * row.GetProperty("log_density").GetDouble(),
            [.. slopes.SelectMany(slope => Enumerable.Repeat(slope.Value.GetDouble(), Length))]);
    }

    private static double At(JsonElement row, string name) => row.GetProperty("at").GetProperty(name).GetDouble();

    private static Expr LogDensity(JsonElement row, Func<string, Expr> argument) => Make(row, argument).LogDensity(argument("x"));

    // By name, which checks the names of the arguments too.
    private static Distribution Make(JsonElement row, Func<string, Expr> argument)
    {
        MethodInfo method = typeof(Dist).GetMethod(row.GetProperty("distribution").GetString());
        return (Distribution)method.Invoke(
            null, [.. method.GetParameters().Select(each => argument(JsonNamingPolicy.SnakeCaseLower.ConvertName(each.Name)))]);
    }
}
