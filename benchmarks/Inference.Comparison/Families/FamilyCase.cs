using System.Text.Json;
using Inference.Comparison.Cases;

namespace Inference.Comparison.Families;

/// <summary>A model of one of our families. It has its own rows in the results, but no part in the mean of the ratios.</summary>
internal abstract class FamilyCase : Case
{
    protected static JsonElement ReadReference(string file) =>
        JsonElement.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "References", file)));
}
