using System.Text;

namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>Variables with the attributes that the CF conventions ask of their kind.</summary>
internal static class CfVariables
{
    public static Variable Coordinate(string name, string units, string longName, Dimension[] dimensions, IEnumerable<double> values) =>
        new(name, ClassicType.Double, dimensions, values) { Attributes = [("long_name", longName), ("units", units)] };

    /// <summary>A quantity that may lack values.</summary>
    public static Variable Quantity(string name, string units, string longName, Dimension[] dimensions, IEnumerable<double?> values) =>
        Quantity(name, units, longName, dimensions, values.Select(value => value ?? double.NaN));

    /// <summary>A quantity that is NaN where it lacks a value.</summary>
    public static Variable Quantity(string name, string units, string longName, Dimension[] dimensions, IEnumerable<double> values) =>
        Coordinate(name, units, longName, dimensions, values).With(("_FillValue", double.NaN));

    public static Variable Times(string name, string longName, Dimension[] dimensions, IEnumerable<DateTime> times) =>
        Times(name, longName, dimensions, times.Select(time => (time - DateTime.UnixEpoch).TotalSeconds));

    public static Variable Times(string name, string longName, Dimension[] dimensions, IEnumerable<double> unixSeconds) =>
        Coordinate(name, "seconds since 1970-01-01 00:00:00", longName, dimensions, unixSeconds).With(("calendar", "proleptic_gregorian"));

    /// <summary>One of several meanings, stored as its place in their list.</summary>
    public static Variable Choice(string name, string longName, Dimension[] dimensions, string[] meanings, IEnumerable<double> places) =>
        new(name, ClassicType.Byte, dimensions, places)
        {
            Attributes =
                [("long_name", longName), ("flag_values", Enumerable.Range(0, meanings.Length).ToArray()), ("flag_meanings", string.Join(' ', meanings))],
        };

    /// <summary>Text for each place in the dimensions, padded to the longest.</summary>
    public static Variable Texts(string name, string longName, Dimension[] dimensions, IEnumerable<string?> texts)
    {
        var encoded = texts.Select(text => Encoding.UTF8.GetBytes(text ?? "")).ToList();
        var length = new Dimension($"{name}_length", Math.Max(1, encoded.Max(bytes => bytes.Length)));
        var padded = encoded.SelectMany(bytes => bytes.Concat(new byte[length.Length - bytes.Length]));
        return new Variable(name, ClassicType.Char, [.. dimensions, length], padded.Select(part => (double)part)).With(("long_name", longName), ("_Encoding", "utf-8"));
    }

    public static string[] MeaningsOf<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(ProductSet.NameOf)];

    public static Variable With(this Variable variable, params (string Name, object? Value)[] attributes) =>
        variable with { Attributes = [.. variable.Attributes, .. attributes] };
}
