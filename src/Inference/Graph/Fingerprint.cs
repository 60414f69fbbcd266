using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Inference.Graph;

/// <summary>Hashes of graphs, the same in every process: one of their operations, and one of their data.</summary>
internal static class Fingerprint
{
    public static (string Formulas, string Numbers) Of(IReadOnlyList<Node> roots)
    {
        using IncrementalHash hash = NewHash(), data = NewHash();
        Append(hash, data, roots);
        return (Convert.ToHexStringLower(hash.GetHashAndReset()), Convert.ToHexStringLower(data.GetHashAndReset()));

        static IncrementalHash NewHash() => IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    }

    private static void Append(IncrementalHash hash, IncrementalHash data, IReadOnlyList<Node> roots)
    {
        var numbers = new Dictionary<Node, int>();
        foreach (Node node in Traversal.Order(roots))
        {
            numbers[node] = numbers.Count;
            hash.AppendData(Encoding.UTF8.GetBytes(node.Operation.Name));
            Append(hash, [node.Length, .. node.Arguments.Select(argument => numbers[argument]), .. node.Operation switch
            {
                Input input => [(int)input.Kind, input.Offset],
                MatrixProduct product => [product.Rows, product.Transposed ? 1 : 0],
                TriangularSolve solve => [solve.Transposed ? 1 : 0],
                _ => Array.Empty<int>(),
            }]);
            Append(data, node.Operation switch
            {
                Gather gather => gather.Positions.AsArray(),
                Scatter scatter => [.. scatter.Targets.SelectMany(target => target.AsArray())],
                _ => Array.Empty<int>(),
            });
            data.AppendData(MemoryMarshal.AsBytes(node.Values.AsSpan()));
            if (node.Operation.Bodies.Count > 0)
            {
                Append(hash, data, node.Operation.Bodies);
            }
        }

        Append(hash, [.. roots.Select(root => numbers[root])]);
    }

    private static void Append(IncrementalHash hash, ReadOnlySpan<int> values) => hash.AppendData(MemoryMarshal.AsBytes(values));
}
