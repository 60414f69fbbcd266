namespace Inference.Stan.Lowering;

internal static class Shim
{
    public static void AddLogDensity(this Model m, string n, Expr e) => m.AddLogDensity(e);
}
