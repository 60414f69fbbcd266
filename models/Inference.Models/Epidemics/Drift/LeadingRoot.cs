using System.Numerics;

namespace Inference.Models.Epidemics;

/// <summary>
/// Finds the rightmost root of the drift model's characteristic equation. The secant method proposes roots, and the argument principle,
/// which counts the roots to the right of a vertical line, confirms that none lies beyond the best.
/// </summary>
internal static class LeadingRoot
{
    private const double MostGrowth = 1e3;

    public static Complex Find(AntigenicDrift model, double infected)
    {
        double rise = 1.0 / 32;
        var rough = new CharacteristicEquation(model, infected, model.Beta.Stairs(rise));
        if (rough.Radius == 0)
        {
            return -rough.Offset;
        }

        while (rough.LongestSlope * rough.Radius > 3 && rise > Staircase.Finest)
        {
            rough = new CharacteristicEquation(model, infected, model.Beta.Stairs(rise /= 2));
        }

        Complex found = Search(rough);
        Complex root = Refine(new CharacteristicEquation(model, infected, model.Beta.Fine), found) is { } exact
            && (exact - found).Magnitude < 0.1 * (found.Magnitude + rough.Offset) ? exact : found;
        return Math.Abs(root.Imaginary) < 1e-5 * Math.Abs(root.Real) ? root.Real : root;
    }

    private static Complex Search(CharacteristicEquation equation)
    {
        // No root lies right of `right`. Right of `left` lies a root, or the edge of the region in which G's integral converges.
        double left = double.NegativeInfinity, right = equation.Radius, line = 0;
        List<Complex> roots = [];
        for (int attempt = 0; attempt < 100 && right - left > 1e-4 * Math.Abs(right); attempt++)
        {
            (bool anyBeyond, IEnumerable<Complex> starts) = Walk(equation, line);
            (left, right) = anyBeyond ? (line, right) : (left, line);
            roots.AddRange(starts.Select(start => Refine(equation, start)).OfType<Complex>());
            line = double.IsFinite(left) ? (left + right) / 2 : (2 * right) - (equation.Offset / 2);
            if (roots.Count > 0)
            {
                Complex best = roots.MaxBy(root => root.Real);
                double margin = (1e-3 * Math.Abs(best.Real)) + (1e-7 * best.Magnitude);
                if (right <= best.Real + (2 * margin))
                {
                    return best;
                }

                line = best.Real + margin > left ? best.Real + margin : line;
            }
        }

        // With no root right of that edge, the edge itself is the slowest rate at which a disturbance fades.
        return right < 0
            ? right
            : throw new InputException(
                "The stability of the endemic state cannot be worked out for these values. Simulate the model instead.");
    }

    /// <summary>Follows G up a vertical line. The places where |G| dips are near roots.</summary>
    private static (bool AnyBeyond, IEnumerable<Complex> Starts) Walk(CharacteristicEquation equation, double real)
    {
        (double growth, double memory) = equation.ScalesAt(real);
        if (growth > MostGrowth)
        {
            return (true, []);
        }

        double top = 1.5 * Math.Sqrt(growth) * equation.Radius;
        int steps = (int)Math.Clamp(top * memory, 48, 5000);
        List<(double Height, Complex Value)> path = [(0, equation.At(real))];
        double turn = 0;
        for (int i = 1; i <= steps; i++)
        {
            Reach(top * i / steps, equation.At(new Complex(real, top * i / steps)), depth: 0);
        }

        // Above the top G stays within a quarter turn of λ + Offset, whose phase tends to π / 2. Each root to the right takes π away.
        var plain = new Complex(real + equation.Offset, top);
        turn += (Math.PI / 2) - plain.Phase - (path[^1].Value / plain).Phase;
        IEnumerable<Complex> dips = Enumerable.Range(0, path.Count)
            .Where(i => (i == 0 || Size(i) < Size(i - 1)) && (i == path.Count - 1 || Size(i) <= Size(i + 1)))
            .OrderBy(Size).Take(6).Select(i => new Complex(real, path[i].Height));
        return (!(turn > 0), dips);

        double Size(int i) => path[i].Value.Magnitude;

        void Reach(double height, Complex value, int depth)
        {
            double angle = (value / path[^1].Value).Phase;
            if (Math.Abs(angle) > 0.7 && depth < 40 && path.Count < 20_000)
            {
                double middle = (path[^1].Height + height) / 2;
                Reach(middle, equation.At(new Complex(real, middle)), depth + 1);
                Reach(height, value, depth + 1);
                return;
            }

            turn += angle;
            path.Add((height, value));
        }
    }

    private static Complex? Refine(CharacteristicEquation equation, Complex start)
    {
        double scale = equation.Radius + equation.Offset;
        Complex previous = start + (new Complex(1, 1) * 1e-5 * scale), previousValue = equation.At(previous), root = start;
        for (int iteration = 0; iteration < 40 && Complex.IsFinite(root); iteration++)
        {
            Complex value = equation.At(root);
            Complex change = value == 0 ? 0 : value * (root - previous) / (value - previousValue);
            (previous, previousValue, root) = (root, value, root - change);
            if (change.Magnitude <= 1e-8 * Math.Max(root.Magnitude, 1e-4 * scale) && value.Magnitude < 1e-4 * scale)
            {
                return root;
            }
        }

        return null;
    }
}
