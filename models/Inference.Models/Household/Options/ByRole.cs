namespace Inference.Models.Household;

/// <summary>Looks a role up in a setting whose entry "default" serves the roles that it leaves out.</summary>
internal static class ByRole
{
    public const string Default = "default";

    public static T? Entry<T>(IReadOnlyDictionary<string, T>? table, string role)
        where T : class => table?.GetValueOrDefault(role) ?? table?.GetValueOrDefault(Default);

    public static double? Value(IReadOnlyDictionary<string, double>? table, string role) =>
        table is not null && (table.TryGetValue(role, out double value) || table.TryGetValue(Default, out value)) ? value : null;
}
