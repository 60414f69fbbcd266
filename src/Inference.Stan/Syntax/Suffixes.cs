namespace Inference.Stan.Syntax;

/// <summary>The endings that give a function a part in Stan's rules.</summary>
internal static class Suffixes
{
    public static readonly string[] Density = ["_lpdf", "_lpmf"], Unnormalised = ["_lupdf", "_lupmf"];
    public static readonly string[] Conditional = [.. Density, .. Unnormalised, "_cdf", "_lcdf", "_lccdf"];

    public static bool Has(string name, params string[] suffixes) =>
        Array.Exists(suffixes, suffix => name.EndsWith(suffix, StringComparison.Ordinal));

    /// <summary>Densities here always keep their constants, so <c>_lupdf</c> is <c>_lpdf</c>.</summary>
    public static string Normalised(string name) => Has(name, Unnormalised) ? name.Remove(name.Length - 4, 1) : name;
}
