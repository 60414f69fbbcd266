using System.Collections.Concurrent;
using System.Text.Json;

namespace Inference.Comparison.Cases;

/// <summary>A case's data: a JSON object of numbers, vectors and matrices, which Stan and JAGS can read too.</summary>
internal sealed class CaseData(JsonElement json)
{
    // Each array is parsed once, so that a benchmark of compiling does not time the parser.
    private readonly ConcurrentDictionary<string, double[]> _vectors = [];
    private readonly ConcurrentDictionary<string, double[,]> _matrices = [];

    public JsonElement Json => json;

    public double[] this[string name] =>
        _vectors.GetOrAdd(name, key => [.. json.GetProperty(key).EnumerateArray().Select(value => value.GetDouble())]);

    public static CaseData Read(string path) => new(JsonElement.Parse(File.ReadAllText(path)));

    /// <summary>The properties of an object, such as an anonymous one.</summary>
    public static CaseData Of(object values) => new(JsonSerializer.SerializeToElement(values));

    public double Number(string name) => json.GetProperty(name).GetDouble();

    public int Count(string name) => json.GetProperty(name).GetInt32();

    /// <summary>Indices that the file counts from 1, counted from 0.</summary>
    public int[] Indices(string name) => Array.ConvertAll(this[name], index => (int)index - 1);

    public double[,] Matrix(string name) => _matrices.GetOrAdd(name, ParseMatrix);

    private double[,] ParseMatrix(string name)
    {
        double[][] rows = json.GetProperty(name).Deserialize<double[][]>()!;
        double[,] matrix = new double[rows.Length, rows[0].Length];
        for (int i = 0; i < matrix.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, rows[0].Length);
            matrix[row, column] = rows[row][column];
        }

        return matrix;
    }
}
