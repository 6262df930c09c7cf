from django.db import migrations, models


def mark_pressing(apps, _schema_editor):
    """Those that threaten a coast, or whose centre has promised another message."""
    events = apps.get_model("forecasts", "Event").objects
    promised = models.Q(ended=False, publication__state__origins__contains=[{"promises_next": True}])
    events.filter(models.Q(threatened__gt=0) | promised).update(is_pressing=True)


class Migration(migrations.Migration):
    dependencies = [("forecasts", "0002_own_entries")]

    operations = [
        migrations.AddField("event", "is_pressing", models.BooleanField(db_default=False, default=False)),
        migrations.RunPython(mark_pressing, migrations.RunPython.noop),
    ]
