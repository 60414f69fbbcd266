using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Makes roles from ages.</summary>
internal static class AgeBands
{
    private const double Oldest = 125;

    /// <summary>Each row's band. A person whose age rises during the study keeps their first.</summary>
    public static Labels Roles(Field field, IReadOnlyList<double>? cuts, Roster roster)
    {
        double[] own = field.Column.Numbers();
        if (Array.FindIndex(own, age => age is < 0 or > Oldest) is >= 0 and int odd)
        {
            throw field.Column.Error(odd, "an age in years, or a blank where it is not known");
        }

        double[] ages = field.Spread(own, double.NaN);
        int[] codes = new int[ages.Length];
        foreach (ArraySegment<int> rows in roster.People)
        {
            double age = rows.Select(row => ages[row]).Aggregate(double.MinNumber);
            int band = double.IsNaN(age) ? -1 : (cuts ?? [18]).Count(cut => age >= cut);
            foreach (int row in rows)
            {
                codes[row] = band;
            }
        }

        return new(codes, cuts is null
            ? ["child", "adult"]
            : [.. cuts.Prepend(0).Select((from, band) => Name(from, cuts.ElementAtOrDefault(band)))]);
    }

    private static string Name(double from, double until) => until switch
    {
        0 => Invariant($"{from}+"),
        _ when double.IsInteger(from) && double.IsInteger(until) => Invariant($"{from}-{until - 1}"),
        _ => Invariant($"{from} to under {until}"),
    };
}
