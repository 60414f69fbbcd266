using System.Text.Json;

namespace Inference.Tests.Language.Distributions;

public class ExtremeTests
{
    private static readonly JsonElement Table = TestFiles.ReferenceJson("distribution-extremes.json");

    public static TheoryData<string> Names => [.. Table.EnumerateArray().Select(row => row[0].GetString()).Distinct()];

    [Theory]
    [MemberData(nameof(Names))]
    public void DensityAndTailsHoldAtHugeAndTinyArguments(string name)
    {
        Assert.All(Table.EnumerateArray().Where(row => row[0].GetString() == name).Select(row => row.GetRawText()), text =>
        {
            JsonElement row = JsonElement.Parse(text);
            (double[] at, double?[] expected) = (row[2].Deserialize<double[]>(), row[3].Deserialize<double?[]>());
            int[] moving = [.. Enumerable.Range(0, at.Length).Where(i => expected[i + 1] is not null)];
            Exact.Holds(Formula, [.. moving.Select(i => at[i])], expected[0].Value, [.. moving.Select(i => expected[i + 1].Value)]);

            Expr Formula(Expr[] unknowns)
            {
                Expr[] all = [.. at.Select((value, i) => moving.Contains(i) ? unknowns[Array.IndexOf(moving, i)] : value)];
                return (Expr)typeof(Distribution).GetMethod(row[1].GetString()).Invoke(typeof(Dist).GetMethod(name).Invoke(null, all[1..]), [all[0]]);
            }
        });
    }
}
