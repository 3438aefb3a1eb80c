using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Storage;

/// <summary>The database. Its tables are the classes marked <see cref="TableAttribute"/>, which each feature keeps in its own folder.</summary>
internal sealed class NetworkDb(DbContextOptions<NetworkDb> options) : IdentityUserContext<User>(options), IDataProtectionKeyContext
{
    /// <summary>Here and not on a node's disk, so that a sign-in holds on every node and across restarts.</summary>
    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.Entity<User>().ToTable("users");
        builder.Entity<IdentityUserClaim<string>>().ToTable("user_claims");
        builder.Entity<IdentityUserLogin<string>>().ToTable("user_logins");
        builder.Entity<IdentityUserToken<string>>().ToTable("user_tokens");
        foreach (var entity in typeof(NetworkDb).Assembly.GetTypes().Where(type => type.IsDefined(typeof(TableAttribute), inherit: false)))
        {
            builder.Entity(entity);
        }

        builder.ApplyConfigurationsFromAssembly(typeof(NetworkDb).Assembly);
    }
}
