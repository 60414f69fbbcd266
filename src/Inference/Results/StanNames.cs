using System.Globalization;

namespace Inference.Results;

/// <summary>The names that Stan's files give to the elements of variables.</summary>
internal static class StanNames
{
    /// <summary>
    /// The stem of each variable's column names: letters, digits and underscores only, so that any reader takes it for a name.
    /// </summary>
    public static IEnumerable<string> Stems(IEnumerable<PosteriorVariable> variables)
    {
        HashSet<string> taken = [];
        foreach (PosteriorVariable variable in variables)
        {
            // Stan keeps names that end in two underscores for the sampler.
            string plain = string.Concat(variable.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_')).TrimEnd('_');
            plain = plain.Length > 0 && char.IsLetter(plain[0]) ? plain : "v" + plain;
            string stem = plain;
            for (int copy = 2; !taken.Add(stem); copy++)
            {
                stem = string.Create(CultureInfo.InvariantCulture, $"{plain}_{copy}");
            }

            yield return stem;
        }
    }

    /// <summary>A variable's columns in Stan's order, where the first index runs fastest: each one's row-major place and name.</summary>
    public static IEnumerable<(int Element, string Name)> ColumnsOf(PosteriorVariable variable, string stem)
    {
        int[] shape = [.. variable.Shape];
        for (int column = 0; column < variable.Length; column++)
        {
            int element = 0, rest = column;
            foreach (int extent in shape)
            {
                element = (element * extent) + (rest % extent);
                rest /= extent;
            }

            yield return (element, shape.Length == 0 ? stem : $"{stem}.{variable.JoinIndices(element, ".", origin: 1)}");
        }
    }
}
