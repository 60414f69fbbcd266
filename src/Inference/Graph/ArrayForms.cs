using System.Collections.Concurrent;

namespace Inference.Graph;

/// <summary>Formulas that run in vector code, for the functions that would otherwise be called once for each element.</summary>
internal static class ArrayForms
{
    private static readonly ConcurrentDictionary<Elementwise, Func<Node[], Node>> s_forms = [];

    /// <summary>Notes a function's form for arrays, and returns the function.</summary>
    public static Elementwise Add(Elementwise function, Func<Node[], Node> form)
    {
        s_forms[function] = form;
        return function;
    }

    /// <summary>The function of these arguments, in its best form.</summary>
    public static Node Of(Elementwise function, Node[] arguments) =>
        Array.Exists(arguments, argument => argument.Length > 1) && s_forms.TryGetValue(function, out Func<Node[], Node>? form)
            ? form(Array.ConvertAll(arguments, each => each.Length == 1 ? Nodes.Reshape(each, Shape.Scalar) : each))
            : function.Of(arguments);
}
