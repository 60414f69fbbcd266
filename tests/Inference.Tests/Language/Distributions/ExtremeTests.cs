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

    // Scalar arguments and many rows invite the compiler to rearrange the sum.
    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Category", "Slow")]
    public void SumsOverManyObservationsKeepTheirDigits(string name)
    {
        const int Length = 100;
        IEnumerable<JsonElement> rows =
            Table.EnumerateArray().Where(row => row[0].GetString() == name && row[1].GetString() == "LogDensity");
        Assert.All(rows.Select(row => row.GetRawText()), text =>
        {
            JsonElement row = JsonElement.Parse(text);
            (double[] at, double?[] slopes) = (row[2].Deserialize<double[]>(), row[3].Deserialize<double?[]>()[1..]);
            var model = new Model();
            Expr[] arguments =
                [.. at.Index().Skip(1).Select(a => slopes[a.Index] is null ? a.Item : model.Parameter($"a{a.Index}", Dist.Flat()))];
            var distribution = (Distribution)typeof(Dist).GetMethod(name).Invoke(null, arguments);
            double[] data = [
                .. Enumerable.Range(0, Length).Select(i => distribution.IsDiscrete ? Math.Max(0, at[0] - i % 3) : at[0] * (1 - 1e-15 * i))];
            model.Observe("y", distribution, data);
            double[] position = [.. at.Where((_, i) => i > 0 && slopes[i] is not null)];
            double[] values = Array.ConvertAll(Gradients.BothBackEnds(model), compiled => Gradients.At(compiled, position).Value);
            Near.Equal(values[1], values[0], 1e-10);
        });
    }
}
