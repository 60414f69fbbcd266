using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>How much of a source's infectiousness reaches a housemate.</summary>
internal static class Contacts
{
    /// <summary>n^(-delta) C[target, source] for members with these roles, and 0 between a person and themselves.</summary>
    public static double[,] Within(string household, IReadOnlyList<string> roles, HouseholdOptions options)
    {
        int size = roles.Count;
        Limits.PeopleInHousehold.Check(size, $"Household {household}");
        if (options.ContactMatrix is { } matrix && matrix.Count < size)
        {
            throw new InputException(Invariant(
                $"Household {household} has {size} people, but contact_matrix has {matrix.Count} rows. Extend it, or use role_mixing."));
        }

        double dilution = Math.Pow(size, -options.Delta);
        double[,] weights = new double[size, size];
        for (int target = 0; target < size; target++)
        {
            IReadOnlyDictionary<string, double>? row = ByRole.Entry(options.RoleMixing, roles[target]);
            for (int source = 0; source < size; source++)
            {
                double contact = options.ContactMatrix?[target][source] ?? ByRole.Value(row, roles[source]) ?? 1;
                weights[target, source] = target == source ? 0 : dilution * contact;
            }
        }

        return weights;
    }
}
