namespace Inference;

// Choosing among a posterior's variables.
public sealed partial class Posterior
{
    /// <summary>This posterior with only these variables, in this order.</summary>
    /// <param name="variables">
    /// Each is found by its name and keeps its draws. It may have another shape of the same length, another kind and other labels.
    /// </param>
    public Posterior WithOnly(IReadOnlyList<PosteriorVariable> variables)
    {
        ArgumentNullException.ThrowIfNull(variables);
        Dictionary<string, (int Start, int Length)> places = [];
        int start = 0;
        foreach (PosteriorVariable held in Variables)
        {
            places[held.Name] = (start, held.Length);
            start += held.Length;
        }

        int[] columns = [.. variables.SelectMany(wanted => places.Remove(wanted.Name, out var place) && place.Length == wanted.Length
            ? Enumerable.Range(place.Start, place.Length)
            : throw new InputException(
                $"The posterior has no variable {wanted.Name} with {wanted.Length} elements, or it is listed twice."))];
        return Derive(
            [.. variables], [.. Chains.Select(chain => chain with { Columns = [.. columns.Select(c => chain.Columns[c])] })], RunFindings);
    }
}
