using System.Numerics;

namespace DisdroNet.Signals.Video;

/// <summary>The colour at a place, in terms that are linear in light, so that it can be averaged and a background subtracted.</summary>
internal readonly struct Light
{
    private readonly Vector4 terms;

    public Light(float red, float green, float blue, float clipped) =>
        terms = new Vector4(green - red, green - blue, 0.299f * red + 0.587f * green + 0.114f * blue, clipped);

    private Light(Vector4 terms) => this.terms = terms;

    /// <summary>What lies outside the image. Any sum that includes it is unknown too.</summary>
    public static Light Unknown => new(Vector4.NaN);

    public bool IsKnown => !float.IsNaN(terms.X);

    /// <summary>
    /// F = √((G − R)(G − B)), the green filter of Lane et al. (2014), Eq. 6.
    /// Zero unless green leads, because the equation also passes magenta.
    /// </summary>
    public double Equation6 => terms.X > 0 && terms.Y > 0 ? Math.Sqrt(terms.X * terms.Y) : 0;

    /// <summary>Equals <see cref="Equation6"/> for pure green, but keeps the sign of noise.</summary>
    public double Greenness => (terms.X + terms.Y) / 2;

    /// <summary>Luma, which cameras and codecs keep far more exactly than colour.</summary>
    public double Brightness => terms.Z;

    /// <summary>The share of clipped pixels.</summary>
    public double Clipped => terms.W;

    /// <summary>Only the part by which red or blue leads green.</summary>
    public Light RedAndBlueCast => new(Vector4.Min(terms, Vector4.Zero));

    public static Light operator +(Light left, Light right) => new(left.terms + right.terms);

    public static Light operator -(Light left, Light right) => new(left.terms - right.terms);

    public static Light operator *(Light light, double factor) => new(light.terms * (float)factor);

    public static Light Mean(ReadOnlySpan<Light> lights)
    {
        Light sum = default;
        foreach (var light in lights)
        {
            sum += light;
        }

        return sum * (1.0 / lights.Length);
    }
}
