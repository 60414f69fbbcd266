using System.Security.Cryptography;
using System.Text;

namespace Inference.Storage;

/// <summary>What a stored run knows its model by.</summary>
/// <param name="Declarations">The unknowns and the observed data. Every release gives the same.</param>
/// <param name="Formulas">The operations of the density, and the steps that sample it. Another release may give others.</param>
/// <param name="Numbers">The numbers in those formulas, data included.</param>
internal sealed record ModelSignature(string Declarations, string Formulas, string Numbers)
{
    /// <summary>The build of the engine that wrote the formulas.</summary>
    public string Build { get; init; } = typeof(ModelSignature).Module.ModuleVersionId.ToString();

    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>Text that is equal for variables with the same names, kinds, shapes and labels.</summary>
    public static string Describe(IEnumerable<PosteriorVariable> variables) => string.Join('\n', variables.Select(StanCsvWriter.Describe));

    /// <summary>This signature with the variables that a draw holds among its declarations.</summary>
    public ModelSignature With(IEnumerable<PosteriorVariable> variables) =>
        this with { Declarations = Hash($"{Declarations}\n{Describe(variables)}") };

    public bool IsSameModel(ModelSignature? other) => other is not null && this == other with { Build = Build };
}
