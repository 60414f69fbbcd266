using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Inference.Graph;

/// <summary>A hash of graphs with their data, the same in every process.</summary>
internal static class Fingerprint
{
    public static string Of(IReadOnlyList<Node> roots)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(hash, roots);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void Append(IncrementalHash hash, IReadOnlyList<Node> roots)
    {
        var numbers = new Dictionary<Node, int>();
        foreach (Node node in Traversal.Order(roots))
        {
            numbers[node] = numbers.Count;
            hash.AppendData(Encoding.UTF8.GetBytes(node.Operation.Name));
            Append(hash, [node.Length, .. node.Arguments.Select(argument => numbers[argument]), .. node.Operation switch
            {
                Gather gather => gather.Positions.AsArray(),
                Scatter scatter => scatter.Targets.SelectMany(target => target.AsArray()),
                Input input => [(int)input.Kind, input.Offset],
                MatrixProduct product => [product.Rows, product.Transposed ? 1 : 0],
                TriangularSolve solve => [solve.Transposed ? 1 : 0],
                _ => [],
            }]);
            hash.AppendData(MemoryMarshal.AsBytes(node.Values.AsSpan()));
            if (node.Operation.Bodies.Count > 0)
            {
                Append(hash, node.Operation.Bodies);
            }
        }

        Append(hash, [.. roots.Select(root => numbers[root])]);
    }

    private static void Append(IncrementalHash hash, ReadOnlySpan<int> values) => hash.AppendData(MemoryMarshal.AsBytes(values));
}
