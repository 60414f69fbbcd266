namespace Inference.Models.Household;

/// <summary>Looks a role up, in any letter case, in a setting whose entry "default" serves the roles that it leaves out.</summary>
internal static class ByRole
{
    public const string Default = "default";

    public static IEqualityComparer<string> Alike { get; } = EqualityComparer<string>.Create(
        (a, b) => a.AsSpan().Trim().Equals(b.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase),
        role => string.GetHashCode(role.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase));

    public static T? Entry<T>(IReadOnlyDictionary<string, T>? table, string role)
        where T : class => KeyFor(table?.Keys, role) is { } key ? table![key] : null;

    public static double? Value(IReadOnlyDictionary<string, double>? table, string role) =>
        KeyFor(table?.Keys, role) is { } key ? table![key] : null;

    private static string? KeyFor(IEnumerable<string>? keys, string role) =>
        keys?.FirstOrDefault(key => Alike.Equals(key, role)) ?? keys?.FirstOrDefault(key => Alike.Equals(key, Default));
}
