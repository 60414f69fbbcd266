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
            (double[] position, double[] slopes) = ([.. moving.Select(i => at[i])], [.. moving.Select(i => expected[i + 1].Value)]);
            Exact.Holds(Formula, position, expected[0].Value, slopes);

            // Arrays take other formulas in places, and run in vector code.
            const int Length = 19;
            var model = new Model();
            model.AddLogDensity(Fn.Mean(Formula([.. moving.Select(i => model.Parameter($"a{i}", Dist.Flat(), length: Length))])));
            Exact.Holds(model, Repeated(position), expected[0].Value, [.. Repeated(slopes).Select(slope => slope / Length)]);

            static double[] Repeated(double[] values) => [.. values.SelectMany(value => Enumerable.Repeat(value, Length))];

            Expr Formula(Expr[] unknowns)
            {
                Expr[] all = [.. at.Select((value, i) => moving.Contains(i) ? unknowns[Array.IndexOf(moving, i)] : value)];
                return (Expr)typeof(Distribution).GetMethod(row[1].GetString())
                    .Invoke(typeof(Dist).GetMethod(name).Invoke(null, all[1..]), [all[0]]);
            }
        });
    }
}
